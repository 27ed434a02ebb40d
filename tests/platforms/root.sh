# Minimal Debian systems in folders, for the scripts of this folder. Sourced by them, from the top of
# the checkout.

fail() { echo "$1" >&2 && exit 2; }

((EUID == 0)) || fail "debootstrap and chroot need root: run this with sudo."
source cmake/packages.sh
ensure_packages yes "${root_packages[@]}"
roots=$(realpath --canonicalize-missing "${QUADRAT_ROOTS:-/var/cache/quadrat-roots}")
[[ $roots/ != "$PWD"/* ]] || fail "$roots is inside the checkout."

# What is mounted in this namespace goes with it, however the run ends.
isolated() { unshare --mount --pid --fork --kill-child "$@"; }

# make_minimal_root SUITE: makes it in $roots, unless it is there.
make_minimal_root() {
  local folder=$roots/$1 mirror=${QUADRAT_MIRROR-}
  [[ ! -e $folder/.made-for-quadrat ]] || return 0
  [[ ! -e $folder || -z $(ls -A "$folder") ]] ||
    fail "$folder is neither empty nor a root that this script finished."
  # shellcheck disable=SC2016
  [[ $mirror ]] || mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  [[ $mirror ]] || fail "apt knows no Debian mirror. Run apt-get update, or set QUADRAT_MIRROR."
  isolated debootstrap --variant=minbase --force-check-gpg "$1" "$folder" "$mirror"
  touch "$folder/.made-for-quadrat"
}

# fresh_root 12|13 [PACKAGE...]: sets `root` to a new copy of that release, with those packages and
# none that they only recommend. It lasts until the next call, or the end of the script.
fresh_root() {
  local suite
  case $1 in
    12) suite=bookworm ;;
    13) suite=trixie ;;
    *) fail "The release of Debian must be 12 or 13, not '$1'." ;;
  esac
  shift
  make_minimal_root "$suite"
  root=$roots/trial-$$
  rm -rf --one-file-system "$root"
  trap 'rm -rf --one-file-system "$root"' EXIT
  cp --archive "$roots/$suite" "$root"
  cp /etc/hosts /etc/resolv.conf "$root/etc"
  cp /etc/ssl/certs/ca-certificates.crt "$root/etc/host-certificates.crt"
  (($# == 0)) ||
    as root DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" > /dev/null
  install --directory --owner=65534 "$root/home/nobody"
}

# as root|nobody COMMAND...: runs it in the root, in /home/nobody.
as() {
  local user=$1
  shift
  # shellcheck disable=SC2016
  isolated --mount-proc="$root/proc" sh -ec '
    mount --rbind /dev "$0/dev"
    mount --rbind /sys "$0/sys"
    mkdir -p "$0/home/nobody"
    exec "$@"' "$root" \
    chroot --userspec="$user" "$root" env --ignore-environment --chdir=/home/nobody \
    HOME=/home/nobody LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin \
    PIP_CERT=/etc/host-certificates.crt SSL_CERT_FILE=/etc/host-certificates.crt \
    ${http_proxy:+"http_proxy=$http_proxy"} ${https_proxy:+"https_proxy=$https_proxy"} "$@"
}

# Gives the user a folder quadrat/ with the checkout's current files, or those under the paths.
copy_checkout() {
  git ls-files -z --cached --others --exclude-standard "$@" |
    rsync --archive --from0 --files-from=- --ignore-missing-args . "$root/home/nobody/quadrat"
  chown --recursive 65534 "$root/home/nobody/quadrat"
}

# expect TEXT COMMAND...: the user runs it, and its output must hold the text.
expect() {
  local text=$1 output
  shift
  output=$(as nobody "$@" 2>&1) || true
  [[ $output == *"$text"* ]] || fail "$* printed no '$text', but: $output"
  echo "$*: $text"
}

# expect_counts PROGRAM: it counts a CNF, plain and compressed, a feature model and an SMT-LIB file.
expect_counts() {
  gzip --keep --force "$root/home/nobody/quadrat/examples/sudoku.cnf"
  expect "exact arb int 288" "$1" quadrat/examples/sudoku.cnf
  expect "exact arb int 288" "$1" quadrat/examples/sudoku.cnf.gz
  expect "exact arb int 440" "$1" quadrat/examples/server.uvl
  echo "(declare-const x (_ BitVec 8)) (assert (bvult x #x2b))" > "$root/home/nobody/below.smt2"
  expect "exact arb int 43" "$1" below.smt2
}
