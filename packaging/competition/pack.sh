#!/usr/bin/env bash
# Makes the git repository of an entry for the Model Counting Competition, with all that it needs to
# run. For Debian.
set -euo pipefail
here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
root=$(dirname "$(dirname "$here")")

kind=approximate
target=$root/build/quadrat-competition.tar.gz
if [[ ${1:-} =~ ^--(exact|approximate|fast)$ ]]; then
  kind=${1#--}
  target=$root/build/quadrat-$kind
  shift
fi
ranking=${kind/fast/approximate}
if (($# > 2)) || [[ ${1:-} == -* ]]; then
  echo "usage: packaging/competition/pack.sh [--exact|--approximate|--fast] [FOLDER|ARCHIVE.tar.gz [PROGRAM]]" >&2
  exit 2
fi
target=${1:-$target}
program=${2:-$root/build/quadrat}
if [[ $target != *.tar.gz && -e $target ]]; then
  echo "$target exists already. Remove it, or name another folder." >&2
  exit 1
fi
(($# == 2)) || "$root/build.sh"
if [[ -d $(dirname "$program")/fetched/licences ]]; then
  echo "An entry takes its licences from Debian, so $program must be built with Debian's libraries." >&2
  exit 1
fi
source "$root/cmake/packages.sh"
ensure_packages yes git

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
entry=$scratch/quadrat
mkdir -p "$entry"/{build,lib,licences}
cp "$root"/{run.sh,LICENSE} "$here/description.md" "$entry"
sed -i "s/^ranking=.*/ranking=$ranking/" "$entry/run.sh"
cat "$here/description-$ranking.md" >> "$entry/description.md"
if [[ $kind == fast ]]; then
  sed -i 's/^delta=.*/delta=0.1/' "$entry/run.sh"
  sed -i 's/at least 0\.95/at least 0.9/' "$entry/description.md"
  cat "$here/description-fast.md" >> "$entry/description.md"
fi
cp "$here/entry-build.sh" "$entry/build.sh"
cp "$here/launcher.sh" "$entry/build/quadrat"
cp "$program" "$entry/lib/quadrat"

# What is compiled into the program; the shared libraries follow. Boost's terms are not in
# libboost-dev, but in the package of its version.
packages=("${library_packages[@]}" "$(dpkg-query --search boost/version.hpp | sed -n '1s/:.*//p')")
for library in $(ldd "$program" | grep -o '/[^ ]*'); do
  name=$(basename "$library")
  [[ $name != ld-* ]] || ln -s "$name" "$entry/lib/loader"
  cp --dereference "$library" "$entry/lib/$name"
  packages+=("$(dpkg-query --search "*/$(uname -m)-linux-gnu/$name" | sed -n '1s/:.*//p')")
done

for package in $(printf '%s\n' "${packages[@]}" | sort -u); do
  cp "/usr/share/doc/$package/copyright" "$entry/licences/$package"
  dpkg-query --show --showformat='${Package}: source package ${source:Package} ${source:Version}\n' \
    "$package" >> "$entry/licences/SOURCES"
done
# Debian's copyright files refer to these for the full texts.
cp --recursive --dereference /usr/share/common-licenses "$entry/licences"

# A user's settings must neither leave out a library nor change its bytes.
echo '* -text' > "$entry/.gitattributes"
author=(-c user.name=Quadrat -c user.email=quadrat@example.invalid)
git -C "$entry" init --quiet --initial-branch=main
! git -C "$entry" config user.email > /dev/null || author=()
git -C "$entry" add --force --all
git -C "$entry" "${author[@]}" commit --quiet --no-gpg-sign --no-verify \
  --message "$("$program" --version), for the $ranking ranking"
echo "Commit $(git -C "$entry" rev-parse HEAD)" >&2

if [[ $target == *.tar.gz ]]; then
  tar --create --gzip --owner=0 --group=0 --file "$target" --directory "$scratch" quadrat
else
  mv --no-target-directory "$entry" "$target"
fi
echo "$target"
