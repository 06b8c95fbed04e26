#!/usr/bin/env bash
# Unpacks Debian's rustc, with its standard library for both this machine and
# aarch64, into the directory $1. It installs nothing and needs no privileges.
#
# The standard library must come from the same build as the compiler, so this
# is the way to cross-compile where rustup cannot add a target.
set -euo pipefail

destination=$1
work=$destination.partial
rm -rf "$work"
mkdir -p "$work"/{lists/partial,cache,debs,root}

# Package lists of our own, so that the system does not learn of arm64.
options=(
    -qq
    -o "Dir::State::Lists=$work/lists"
    -o "Dir::Cache=$work/cache"
    -o "APT::Architectures::=$(dpkg --print-architecture)"
    -o APT::Architectures::=arm64
    -o "APT::Sandbox::User=$(id -un)"
)
apt-get "${options[@]}" update

# Prints the dependency of package $1 whose name starts with $2.
dependency() {
    apt-cache "${options[@]}" depends "$1" |
        awk -v prefix="$2" '$1 == "Depends:" && index($2, prefix) == 1 { print $2; found = 1 }
                            END { exit !found }'
}
std=$(dependency libstd-rust-web-dev libstd-rust-web-)
llvm=$(dependency "$std" libllvm)
z3=$(dependency "$llvm" libz3)

cd "$work/debs"
apt-get "${options[@]}" download rustc-web "$llvm" "$z3" \
    libstd-rust-web-dev libstd-rust-web-dev:arm64 "$std" "$std:arm64"
for package in *.deb; do
    dpkg -x "$package" "$work/root"
done

# Cargo gets a wrapper, so that the unpacked libraries reach no other program's path.
cat >"$work/root/rustc" <<'WRAPPER'
#!/bin/sh
usr=$(dirname "$0")/usr
LD_LIBRARY_PATH="$usr/lib:$usr/lib/$(uname -m)-linux-gnu" exec "$usr/bin/rustc" --sysroot "$usr" "$@"
WRAPPER
chmod +x "$work/root/rustc"

mv "$work/root" "$destination"
cd "$destination"
rm -rf "$work"
