# shellcheck shell=bash
# Starts the JVM of the command line. Sourced by ./jgem and the archive's bin/jgem, which set $root,
# $jdk and $classes. Use only bash 3.2 features, because macOS ships that version.

# Succeeds if these arguments start Spark. Asking for the help of a spark command does not.
asks_for_spark() {
  [ "${1:-}" != --verbose ] || shift
  [ "${1:-}" = spark ] && [ $# -gt 2 ] && [[ " $* " != *" --help "* && " $* " != *" -h "* ]]
}

# Succeeds if SPARK_HOME holds Spark 4.3 or later. Earlier releases crash on Java 25.
has_usable_spark() {
  local jar
  for jar in "${SPARK_HOME:-/nowhere}"/jars/spark-core_2.13-*.jar; do
    if [[ -e $jar && ${jar##*/} =~ -([0-9]+)\.([0-9]+) ]]; then
      [ $((BASH_REMATCH[1] * 1000 + BASH_REMATCH[2])) -lt 4003 ] || return 0
    fi
  done
  return 1
}

run_jgem() {
  # Send the JVM's own messages to standard error, to keep them out of the results.
  local size columns options=(--add-modules jdk.incubator.vector --enable-native-access=ALL-UNNAMED
    -XX:+DisplayVMOutputToStderr -Xlog:disable -Xlog:all=warning:stderr)

  if asks_for_spark "$@"; then
    options+=("@$root/scripts/spark.options")
    # Spark needs these variables to start the executors of a local cluster.
    export JAVA_HOME=$jdk SPARK_SCALA_VERSION=2.13
  fi

  # Java cannot tell whether standard error is a terminal.
  if [ -t 2 ] && [ "${TERM:-dumb}" != dumb ]; then
    size=$(stty size <&2 2>/dev/null || true)
    columns=${size#* }
    [ "${columns:-0}" -gt 0 ] || columns=80
    options+=("-Djgem.terminal.columns=$columns")
  fi

  # In an ASCII locale the JVM cannot open a path that has non-ASCII characters.
  case $(locale charmap 2>/dev/null) in
    ANSI_X3.4-1968 | ASCII) export LC_ALL=C.UTF-8 ;;
  esac

  set -f
  # shellcheck disable=SC2086 # JAVA_OPTS is a list of words
  exec "$jdk/bin/java" "${options[@]}" ${JAVA_OPTS:-} -cp "$classes" dev.jgem.cli.Main "$@"
}
