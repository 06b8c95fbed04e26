//! A code whose symbol type is chosen at run time.

use rs_codec::Code;

/// A code in the narrowest type that holds its symbols.
pub enum AnyCode {
    U8(Code<u8>),
    U16(Code<u16>),
    U32(Code<u32>),
}

/// Evaluates an expression that is generic in the symbol type, on the code in an [`AnyCode`].
macro_rules! with_code {
    ($any:expr, |$code:ident| $body:expr) => {
        match $any {
            $crate::width::AnyCode::U8($code) => $body,
            $crate::width::AnyCode::U16($code) => $body,
            $crate::width::AnyCode::U32($code) => $body,
        }
    };
}

/// Calls a constructor of [`Code`] with each symbol type in turn, until one is wide enough.
macro_rules! narrowest {
    ($constructor:expr) => {{
        use $crate::width::AnyCode;
        let mut code = $constructor.map(AnyCode::U8);
        if let Err(rs_codec::Error::SymbolBits { .. }) = code {
            code = $constructor.map(AnyCode::U16);
        }
        if let Err(rs_codec::Error::SymbolBits { .. }) = code {
            code = $constructor.map(AnyCode::U32);
        }
        code
    }};
}

pub(crate) use {narrowest, with_code};

impl AnyCode {
    pub fn with_error_limit(&self, max_errors: usize) -> AnyCode {
        match self {
            AnyCode::U8(code) => AnyCode::U8(code.clone().with_error_limit(max_errors)),
            AnyCode::U16(code) => AnyCode::U16(code.clone().with_error_limit(max_errors)),
            AnyCode::U32(code) => AnyCode::U32(code.clone().with_error_limit(max_errors)),
        }
    }
}
