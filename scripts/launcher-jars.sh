# shellcheck shell=bash
# Sourced by ./jgem and perf/run, which set $module to the one that they run.
# Keep it to bash 3.2, which is what macOS has.
#
# The launcher builds a copy of the sources and keeps the jars in a folder named for their checksum.
# So its unchecked classes never mix with those of ./build, and no rebuild changes the jars under a
# command that is still running.

# Lists what the jars are made from, relative to the current folder and separated by NULs.
list_sources() {
  local extra=
  [[ $module == engine/* ]] || extra=$module/src
  find pom.xml .mvn ./*/pom.xml layout-spec engine docs $extra -name target -prune -o -type f \
    \( -name pom.xml -o -path 'docs/*.md' -o -path '*/src/main/*' -o -path '.mvn/*' \) -print0
}

# By content, not by time, so that deleted files and wrong clocks are handled too.
source_checksum() {
  (cd "$1" && list_sources | xargs -0 cksum | LC_ALL=C sort | cksum | tr ' ' -)
}

# Waits until no live process holds the lock $1, and takes it. It only saves work: two builds that
# both take over a dead one's lock still use separate folders.
take_lock() {
  local owner told=
  until ln -s "$$" "$1" 2>/dev/null; do
    owner=$(readlink "$1") || owner=
    if [ -n "$owner" ] && kill -0 "$owner" 2>/dev/null; then
      [ -n "$told" ] || echo "jgem: waiting for process $owner, which holds $1"
      told=yes
      sleep 1
    elif [ -n "$owner" ]; then
      rm -f "$1"
    elif [ ! -L "$1" ]; then
      ln -s "$$" "$1" 2>/dev/null || true # Just released, or a file system without links.
      return
    fi
  done
}

# Builds the checkout $1 into the folder $2. Call it in a subshell: it sets a trap.
build_jars() {
  cd "$1"
  local jars=$2
  cache=${jars%/*}
  if ! mkdir -p "$cache" || [ ! -w "$cache" ]; then
    echo "jgem: cannot build, because $cache is not writable"
    exit 1
  fi
  take_lock "$cache/lock"
  work=$(mktemp -d "$cache/work-XXXXXX")
  trap 'rm -rf "$work" "$cache/lock"' EXIT
  [ ! -d "$jars" ] || return 0

  echo "jgem: building (on first use, and after the sources change)"
  { list_sources && printf '%s\0' build scripts; } | tar -cf - --null -T - | tar -xf - -C "$work"
  if ! bash "$work/build" -q -Dquick -Dmaven.test.skip=true -pl "$module" -am package; then
    echo "jgem: the build failed"
    exit 1
  fi
  local built=$work/$module/target folder=lib
  if [ "$module" = engine/spark ]; then
    # With this file, Spark takes the folder for an installation.
    folder=spark
    : >"$built/spark/RELEASE"
  fi
  mv "$built"/jgem-*.jar "$built/$folder"
  [ -d "$jars" ] || mv "$built/$folder" "$jars"
  local name=${jars##*/}
  find "$cache" -mindepth 1 -maxdepth 1 -type d -mtime +1 ! -name "*-${name#*-}" -exec rm -rf {} +
}
