//! The operators, for values and references alike.

use core::{borrow::Borrow, ops};

use gf2m::Element;

use super::{Divides, or_panic};
use crate::Poly;

/// An operator and its assigning form, for each of these types on the right. On the left, `$a` is a
/// `&Poly`.
macro_rules! operators {
    ($op:ident $method:ident, $assign:ident $assign_method:ident:
     $($rhs:ty $(where $generic:ident: $bound:ident)?),* => |$a:ident, $b:ident| $result:expr) => {$(
        impl$(<$generic: $bound>)? ops::$op<$rhs> for &Poly {
            type Output = Poly;

            #[track_caller]
            fn $method(self, $b: $rhs) -> Poly {
                let $a = self;
                $result
            }
        }

        impl$(<$generic: $bound>)? ops::$op<$rhs> for Poly {
            type Output = Poly;

            #[track_caller]
            fn $method(self, other: $rhs) -> Poly {
                ops::$op::$method(&self, other)
            }
        }

        impl$(<$generic: $bound>)? ops::$assign<$rhs> for Poly {
            #[track_caller]
            fn $assign_method(&mut self, other: $rhs) {
                *self = ops::$op::$method(&*self, other);
            }
        }
    )*};
}

operators!(Add add, AddAssign add_assign: Poly, &Poly =>
    |a, b| or_panic(a.checked_add(Borrow::borrow(&b))));
operators!(Sub sub, SubAssign sub_assign: Poly, &Poly =>
    |a, b| or_panic(a.checked_add(Borrow::borrow(&b))));
operators!(Mul mul, MulAssign mul_assign: Poly, &Poly =>
    |a, b| or_panic(a.checked_mul(Borrow::borrow(&b))));
operators!(Mul mul, MulAssign mul_assign: Element<'_> => |a, b| or_panic(a.checked_scale(b)));
operators!(Div div, DivAssign div_assign: Poly, &D where D: Divides, &mut D where D: Divides =>
    |a, b| b.divide(a).0);
operators!(Rem rem, RemAssign rem_assign: Poly, &D where D: Divides, &mut D where D: Divides =>
    |a, b| b.divide(a).1);

impl ops::Neg for Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        self
    }
}

impl ops::Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        self.clone()
    }
}
