//! Shell completions and the manual page, both made from the definition of the command line.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::args::{Args, EXIT_CODES};

const CLOSING: &str = r#".SH FILES
.TP
.I FILE.rsfec
The sidecar of FILE.
.TP
.I FILE.before\-repair
What a repair replaced. Delete it once you are content with the result.
.TP
.I FILE.rsfec.before\-update
The sidecar from before new contents were accepted.
.SH EXAMPLES
.nf
rsfec protect \-\-recursive \-\-update \-\-exclude '*.tmp' photos
rsfec verify \-\-recursive \-\-quiet photos
rsfec repair \-\-recursive \-\-skip\-changed photos
.fi
"#;

pub fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "rsfec", &mut script);
    script
}

/// One page for all commands, where `clap_mangen` alone would refer to a page for each.
pub fn page() -> String {
    let command = Args::command();
    let main = Man::new(command.clone());
    let sections = [
        Man::render_title,
        Man::render_name_section,
        Man::render_synopsis_section,
        Man::render_description_section,
        Man::render_options_section,
    ];
    let mut page: String = sections.map(|section| render(&main, section)).concat();
    page += ".SH COMMANDS\n";
    for each in command.get_subcommands() {
        let name = each.get_name();
        let man = Man::new(each.clone().bin_name(format!("rsfec {name}")).disable_help_flag(true));
        page += &format!(".SS {name}\n");
        for section in [
            Man::render_synopsis_section,
            Man::render_description_section,
            Man::render_options_section,
        ] {
            let text = render(&man, section);
            page.extend(
                text.split_inclusive('\n')
                    .map(|line| if line.starts_with(".SH") { ".PP\n" } else { line }),
            );
        }
    }
    page + &format!(".SH \"EXIT STATUS\"\n.nf\n{EXIT_CODES}\n.fi\n{CLOSING}")
}

fn render(man: &Man, section: fn(&Man, &mut dyn Write) -> io::Result<()>) -> String {
    let mut roff = Vec::new();
    section(man, &mut roff).expect("writing to memory does not fail");
    String::from_utf8_lossy(&roff).into_owned()
}
