# shellcheck shell=bash
# Builds and caches the jars that a launcher runs. Sourced by ./jgem and perf/run, which set $module
# to the Maven module that they run. Use only bash 3.2 features, because macOS ships that version.
#
# A launcher builds a copy of the sources, and keeps the jars in a folder that is named after the
# sources' checksum. This build skips the static checks, and the copy keeps its classes apart from
# those of ./build. The checksum ensures that a rebuild never changes the jars of a running command.

# Lists what the jars are made from, relative to the current folder and separated by NULs.
list_sources() {
  local extra=
  [[ $module == engine/* ]] || extra=$module/src
  find pom.xml .mvn ./*/pom.xml layout-spec engine docs $extra -name target -prune -o -type f \
    \( -name pom.xml -o -path 'docs/*.md' -o -path '*/src/main/*' -o -path '.mvn/*' \) -print0
}

# Prints a checksum of the sources in the checkout $1. It depends on names and contents and not on
# modification times, so it notices deleted files and is not misled by a wrong clock.
source_checksum() {
  (cd "$1" && list_sources | xargs -0 cksum | LC_ALL=C sort | cksum | tr ' ' -)
}

# Waits until no live process holds the lock $1, and takes the lock. The lock only avoids duplicate
# work. If two builds both take over a dead process's lock, they still work in separate folders.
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
      # Either the lock was just released, or the file system has no symbolic links.
      ln -s "$$" "$1" 2>/dev/null || true
      return
    fi
  done
}

# Builds the checkout $1 into the folder $2. Call this in a subshell, because it sets a trap.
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
    # The RELEASE file makes Spark treat the folder as a Spark installation.
    folder=spark
    : >"$built/spark/RELEASE"
  fi
  mv "$built"/jgem-*.jar "$built/$folder"
  [ -d "$jars" ] || mv "$built/$folder" "$jars"
  local name=${jars##*/}
  find "$cache" -mindepth 1 -maxdepth 1 -type d -mtime +1 ! -name "*-${name#*-}" -exec rm -rf {} +
}
