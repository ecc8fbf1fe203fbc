# shellcheck shell=bash
# Finds a JDK. Sourced by ./jgem, ./build, perf/run and the archive's bin/jgem.
# Use only bash 3.2 features, because macOS ships that version.

# The Vector API is incubating and may change in any release, so a later JDK is used only if
# JGEM_JAVA_HOME names one.
jdk_wanted=25

# Prints the feature release (17, 25...) of the JDK at $1, or nothing if $1 is not a JDK.
# Reading the release file avoids starting a JVM for each candidate.
jdk_version() {
  local line pattern='^JAVA_VERSION="?([0-9]+)'
  [ -x "$1/bin/java" ] && [ -x "$1/bin/javac" ] && [ -r "$1/release" ] || return 0
  while IFS= read -r line || [ -n "$line" ]; do
    if [[ $line =~ $pattern ]]; then
      echo "${BASH_REMATCH[1]}"
      return 0
    fi
  done <"$1/release"
}

# Prints the folders that installers put JDKs in, one per line. JGEM_JDK_DIRS, a list separated by
# colons, replaces them if it is set.
jdk_parents() {
  if [ -n "${JGEM_JDK_DIRS+set}" ]; then
    printf '%s\n' "${JGEM_JDK_DIRS//:/$'\n'}"
    return
  fi
  local home=${HOME:-}
  printf '%s\n' /usr/lib/jvm /usr/lib64/jvm /usr/java \
    "${SDKMAN_DIR:-$home/.sdkman}/candidates/java" "$home/.jdks" \
    /Library/Java/JavaVirtualMachines "$home/Library/Java/JavaVirtualMachines" \
    {/opt/homebrew,/usr/local,/home/linuxbrew/.linuxbrew}/opt/openjdk{"@$jdk_wanted",} \
    "${ASDF_DATA_DIR:-$home/.asdf}/installs/java" \
    "${MISE_DATA_DIR:-$home/.local/share/mise}/installs/java" \
    "$home/.jenv/versions" "$home/.gradle/jdks" "$home/.jbang/cache/jdks" \
    /opt /opt/java /opt/jdk /usr/local "$home/opt" "$home"
}

# Prints every folder that may be a JDK, one per line. JAVA_HOME and the PATH come first.
jdk_candidates() {
  local java parent folder
  printf '%s\n' "${JAVA_HOME:-}"
  type -ap java | while IFS= read -r java; do
    while [ -L "$java" ]; do
      folder=${java%/*}
      java=$(readlink "$java")
      [[ $java == /* ]] || java=$folder/$java
    done
    (CDPATH='' cd -P "${java%/*}/.." && pwd)
  done
  if [ -z "${JGEM_JDK_DIRS+set}" ] && [ -x /usr/libexec/java_home ]; then
    /usr/libexec/java_home -v "$jdk_wanted" 2>/dev/null || true
  fi
  jdk_parents | while IFS= read -r parent; do
    [ -d "$parent" ] || continue
    for folder in "$parent"/*; do
      printf '%s\n' "$folder" "$folder/Contents/Home" "$folder/openjdk.jdk/Contents/Home"
    done
  done
}

# Prints the home of the JDK to use, or says how to get one and fails.
find_jdk() {
  local candidate version
  if [ -n "${JGEM_JAVA_HOME:-}" ]; then
    version=$(jdk_version "$JGEM_JAVA_HOME")
    if [ "${version:-0}" -lt "$jdk_wanted" ]; then
      echo "jgem: JGEM_JAVA_HOME is $JGEM_JAVA_HOME, which is not a JDK $jdk_wanted or later" >&2
      return 1
    fi
    (CDPATH='' cd "$JGEM_JAVA_HOME" && pwd)
    return
  fi
  while IFS= read -r candidate; do
    if [ -f "$candidate/release" ] && [ "$(jdk_version "$candidate")" = "$jdk_wanted" ]; then
      (CDPATH='' cd "$candidate" && pwd)
      return
    fi
  done <<<"$(jdk_candidates || true)"
  cat >&2 <<END
jgem: found no JDK $jdk_wanted. Install one; it need not become your default Java:
  Debian, Ubuntu   sudo apt install openjdk-$jdk_wanted-jdk-headless
  Fedora           sudo dnf install java-$jdk_wanted-openjdk-devel
  macOS            brew install --cask temurin@$jdk_wanted
  anywhere         unpack one from https://adoptium.net into ~/.jdks
If you have one in an unusual place, set JGEM_JAVA_HOME to its folder.
END
  return 1
}
