# shellcheck shell=bash
# Cargo for other systems. Source it from the project's root, after install.sh.
#
# conda-forge has a recent enough standard library for macOS alone, so the others are built from its
# source. That needs an unstable flag, which is why the toolchain is a separate one.

need_conda rust rust=1.96.0 rust-src=1.96.0 rust-std-aarch64-apple-darwin=1.96.0

# cross TARGET COMMAND ARGUMENT...: runs that cargo command. Its output is under $CROSS/TARGET.
CROSS=$TOOLS/cross
cross() (
  local target=$1 command=$2 std=(-Zbuild-std)
  shift 2
  export PATH=$TOOLS/rust/bin:$PATH CARGO_TARGET_DIR=$CROSS RUSTC_BOOTSTRAP=1 CARGO_INCREMENTAL=0
  case $target in
    aarch64-unknown-linux-gnu)
      need_packages gcc-aarch64-linux-gnu libc6-dev-arm64-cross
      export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
      ;;
    x86_64-pc-windows-gnu)
      need_packages gcc-mingw-w64-x86-64-win32
      start_up_objects "$target"
      ;;
    aarch64-apple-darwin)
      need_packages clang llvm
      export CC_aarch64_apple_darwin=clang AR_aarch64_apple_darwin=llvm-ar
      std=()
      ;;
  esac
  cargo "$command" --locked --target "$target" "${std[@]}" "$@"
)

# Rust's MinGW target links two objects that building the standard library leaves out.
start_up_objects() {
  local libraries=$TOOLS/rust/lib/rustlib name
  mkdir -p "$libraries/$1/lib"
  for name in rsbegin rsend; do
    [ -f "$libraries/$1/lib/$name.o" ] || rustc --target "$1" --emit obj --cap-lints allow \
      -o "$libraries/$1/lib/$name.o" "$libraries/src/rust/library/rtstartup/$name.rs"
  done
}
