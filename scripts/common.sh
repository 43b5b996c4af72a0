# shellcheck shell=bash
# What the scripts share: installing Debian packages, and building. All messages go to standard error.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
build_dir=$root/build
minizinc=$build_dir/minizinc/bin/minizinc
solver_packages=(g++ cmake ninja-build libboost-dev libgecode-dev coinor-libclp-dev nlohmann-json3-dev)
test_packages=("${solver_packages[@]}" libgtest-dev libgmock-dev libbenchmark-dev libz3-dev libppl-dev flatzinc
  minizinc python3 python3-yaml git dpkg-dev file libopenmpi-dev openmpi-bin)
# shellcheck disable=SC2034  # for .ci/run
lint_packages=(clang-format clang-tidy shellcheck flake8 mypy python3-typeshed)

# install_packages NAME...: installs those that are missing, and says so first.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "This is not a Debian system, so nothing is installed. The equivalents of these are needed: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. Run this as root: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing missing packages with apt-get: ${missing[*]}" >&2
  # One unreachable source fails the update, though the others may hold all that is needed.
  "${as_root[@]}" apt-get update -qq >&2 </dev/null || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# get_minizinc: makes $minizinc the compiler to use. The package is what it falls back on.
get_minizinc() {
  [[ -x $minizinc ]] || type -P minizinc >/dev/null || install_packages minizinc || true
  "$root/scripts/get-minizinc"
}

# configure DIR [CMAKE ARGUMENT...]: a folder that is already configured keeps its generator.
configure() {
  local dir=$1 generator=()
  shift
  if [[ ! -f $dir/CMakeCache.txt ]] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
  cmake -S "$root" -B "$dir" "${generator[@]}" --log-level=WARNING -DUTVPI_WITH_GECODE=ON "$@" >&2
}

# build DIR [CMAKE --build ARGUMENT...]: silent when there is nothing to do.
build() {
  cmake --build "$@" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" </dev/null |
    sed -u '/^ninja: no work to do/d; /Re-checking globbed directories/d' >&2
}

# build_solver: leaves fzn-utvpi, utvpi.msc and the compiler in the build folder.
build_solver() {
  install_packages "${solver_packages[@]}"
  get_minizinc
  if [[ ! -f $build_dir/build.ninja && ! -f $build_dir/Makefile ]]; then
    configure "$build_dir" -DUTVPI_BUILD_TESTS=OFF
  fi
  build "$build_dir" --target fzn-utvpi
}

# build_and_test DIR [CTEST ARGUMENT...]
build_and_test() {
  local dir=$1
  shift
  build "$dir"
  # One more test than cores, since those of signals and processes mostly wait.
  ctest --test-dir "$dir" --output-on-failure --no-tests=error --timeout 600 --parallel $(($(nproc) + 1)) "$@"
}

install_test_packages() { install_packages "${test_packages[@]}"; }
