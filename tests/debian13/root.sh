# What the scripts of this folder share. Sourced by them, from the top of the checkout.

fail() { echo "$1" >&2 && exit 2; }

# What is mounted in this namespace goes with it, however the run ends.
isolated() { unshare --mount --pid --fork --kill-child "$@"; }

# take_root DEFAULT [FOLDER [MIRROR]]: sets `root` to a minimal Debian 13, which it makes if need be.
take_root() {
  local usage="usage: $0 [FOLDER [MIRROR]]
  FOLDER  where the root is made, or was made before (default: $1)
  MIRROR  the Debian mirror for a new root (default: the one that apt uses)"
  local mirror=${3-}
  case ${2-} in
    -h | --help) echo "$usage" && exit 0 ;;
    -*) fail "$usage" ;;
  esac
  (($# <= 3)) || fail "$usage"
  ((EUID == 0)) || fail "debootstrap and chroot need root: run this with sudo."
  root=$(cd "$OLDPWD" && realpath --canonicalize-missing "${2:-$1}")
  [[ $root/ != "$PWD"/* ]] || fail "$root is inside the checkout."
  source cmake/packages.sh
  ensure_packages yes "${debian13_packages[@]}"

  [[ ! -e $root/.made-for-quadrat ]] || return 0
  [[ ! -e $root || -z $(ls -A "$root") ]] ||
    fail "$root is neither empty nor a root that this script finished."
  # shellcheck disable=SC2016
  [[ $mirror ]] || mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  [[ $mirror ]] || fail "apt knows no Debian mirror. Run apt-get update, or name one."
  isolated debootstrap --variant=minbase --force-check-gpg trixie "$root" "$mirror"
  touch "$root/.made-for-quadrat"
}
