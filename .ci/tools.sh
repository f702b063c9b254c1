# What the scripts here share. They source it at the top of the checkout.

# timed COMMAND...: runs it, and says how long that took.
timed() {
  local TIMEFORMAT="$*: %0R seconds, with %0U + %0S of processor time"
  time "$@"
}

# debian_packages PACKAGE...: installs the packages.
debian_packages() {
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

# debian PROGRAM PACKAGE...: the same, unless the program is on PATH.
debian() {
  command -v "$1" > /dev/null || debian_packages "${@:2}"
}

# conda_forge NAME PACKAGE...: installs the packages in target/tools/NAME, unless that exists.
conda_forge() {
  local prefix=$PWD/target/tools/$1
  [ -d "$prefix" ] || micromamba create --quiet --yes --prefix "$prefix" --channel conda-forge "${@:2}"
}

# cross_cargo ARGUMENT...: the Cargo of our oldest Rust, which has the libraries of other systems.
# It does not optimise unless told to.
cross_cargo() {
  conda_forge rust rust=1.94 rust-std-aarch64-unknown-linux-gnu rust-std-aarch64-apple-darwin \
    rust-std-x86_64-pc-windows-msvc
  PATH=$PWD/target/tools/rust/bin:$PATH CARGO_TARGET_DIR=target/cross CARGO_INCREMENTAL=0 \
    CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_LTO=off cargo "$@"
}
