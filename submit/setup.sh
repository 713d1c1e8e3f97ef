# shellcheck shell=bash
# Shared by the scripts of this folder, which set $here to it: finds Java, the jar and Spark.
# shellcheck disable=SC2034,SC2154

root=$(dirname "$here")
java=${JAVA_HOME:+$JAVA_HOME/bin/}java

refuse() {
  echo "proxfit: $1" >&2
  exit "${2:-2}"
}

command -v "$java" >/dev/null || refuse "There is no $java. Install a JDK, version 17 or later." 1

# The JDK's own file is quicker to ask than a JVM.
real_java=$(readlink -f "$(command -v "$java")" 2>/dev/null) || real_java=$java
java_version=$({ grep -s '^JAVA_VERSION=' "${real_java%/bin/java}/release" || "$java" -version 2>&1 || true; } |
  sed -En 's/.*(VERSION=|version )"(1\.)?([0-9]+).*/\3/p')
((${java_version:=17} >= 17)) || refuse "$java is Java $java_version, and Proxfit needs 17 or later. Point JAVA_HOME at such a JDK." 1

java_options=("@$here/jvm.options")
if ((java_version >= 24)); then
  # These JDKs lack one of the packages, and warn of Spark's native and unsafe code unless it is allowed.
  java_options=(--enable-native-access=ALL-UNNAMED --sun-misc-unsafe-memory-access=allow)
  while read -r option; do
    [[ $option != --* || $option == */sun.security.action=* ]] || java_options+=("$option")
  done <"$here/jvm.options"
fi

# Refuses the Spark in SPARK_HOME if it cannot start on this Java.
check_spark_home() {
  local client hadoop
  for client in "$SPARK_HOME"/jars/hadoop-client-api-*.jar; do
    [[ -e $client && $client =~ api-(([0-9]+)\.([0-9]+)\.([0-9]+))[^/]*$ ]] || continue
    hadoop=$((BASH_REMATCH[2] * 10000 + BASH_REMATCH[3] * 100 + BASH_REMATCH[4]))
    # Before 3.4.3, Hadoop asks for the security manager that Java 23 turned off.
    ((java_version < 23 || hadoop >= 30403)) ||
      refuse "The Spark in $SPARK_HOME cannot run on Java $java_version, because its Hadoop ${BASH_REMATCH[1]} is older than 3.4.3. Point JAVA_HOME at Java 17 or 21, or use Spark 4.2 or later." 1
  done
}

# Java takes its encoding of file names and arguments from the locale, which is often ASCII in jobs.
case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in C | POSIX) export LC_ALL=C.UTF-8 ;; esac

# Tasks already fill the cores, and a native BLAS with threads of its own would fight them.
export OPENBLAS_NUM_THREADS=${OPENBLAS_NUM_THREADS:-1} MKL_NUM_THREADS=${MKL_NUM_THREADS:-1}

# The user's own Maven may know a company's mirror. Without one, the wrapper fetches Maven.
maven=$(command -v mvn) || maven=$root/mvnw

# Runs Maven if the test in $1 still says so once no other launcher is building.
maven_if() {
  (
    exec 9<"$root/pom.xml"
    if command -v flock >/dev/null; then flock 9; fi
    "$1" || exit 0
    echo "$2" >&2
    shift 2
    log=$(cd "$root" && "$maven" -B -q "$@" 2>&1 9<&-) || refuse "Maven failed:"$'\n'"$log" 1
  )
}

jar_is_stale() {
  [[ ! -s $jar || ! -s $spark_list || -n $(find "$root"/src/{build,main/java,main/resources} "$root/pom.xml" -newer "$jar" -print -quit) ]]
}

spark_is_missing() {
  [[ -s $spark_list ]] || return 0
  spark_jars=$(<"$spark_list")
  [[ ! -e ${spark_jars%%:*} ]]
}

# Sets $jar. A checkout builds it when the source is newer; a release has it.
prepare_jar() {
  if [[ -d $root/src/main ]]; then
    jar=$root/target/proxfit.jar
    spark_list=$root/target/spark.classpath
    if jar_is_stale; then
      maven_if jar_is_stale "Building Proxfit; the first time takes a few minutes." -Dmaven.test.skip=true package
      built=1
    fi
  else
    jar=$root/lib/proxfit.jar
    spark_list=${XDG_CACHE_HOME:-$HOME/.cache}/proxfit/$(cksum <"$root/pom.xml" | cut -d' ' -f1).classpath
  fi
}

# Sets $spark_jars to the embedded Spark. A release prefers the user's own to fetching one.
prepare_spark() {
  if [[ ! -d $root/src/main && -d ${SPARK_HOME:-/nonexistent}/jars ]]; then
    [[ -n ${help:-} ]] || check_spark_home
    spark_jars="$SPARK_HOME/jars/*"
    return
  fi
  if spark_is_missing; then
    maven_if spark_is_missing "Fetching Spark; this happens once." dependency:build-classpath \
      -DincludeScope=provided "-Dmdep.outputFile=$spark_list"
  fi
  spark_jars=$(<"$spark_list")
}

# Sets $archive to the JVM's archive of the classes that a fit loads, which shortens its start-up.
# It is made by one fit of a sample, on the class path $1. Where that fails, it stays empty.
prepare_archive() {
  archive=${spark_list%.classpath}-$(cksum <<<"$real_java $1" | cut -d' ' -f1).jsa
  [[ $archive -nt $jar && ! $real_java -nt $archive ]] && return
  mkdir -p "$(dirname "$archive")" 2>/dev/null && [[ -w $(dirname "$archive") ]] || return 0
  (
    exec 9<"$root/pom.xml"
    if command -v flock >/dev/null; then flock 9; fi
    [[ $archive -nt $jar && ! $real_java -nt $archive ]] && exit
    scratch=$(mktemp -d "$archive.XXXXXX")
    trap 'rm -rf "$scratch"' EXIT
    trap 'exit 130' INT
    "$java" "${java_options[@]}" -XX:MaxRAMPercentage=50 "-XX:ArchiveClassesAtExit=$scratch/classes" -cp "$1" io.proxfit.cli.Main \
      train "$root/data-samples/clicks.svm" --l2 1e-3 --no-standardize --output "$scratch/model" 9<&- || rm -f "$scratch/classes"
    touch "$scratch/classes"
    mv -f "$scratch/classes" "$archive"
  ) </dev/null >/dev/null 2>&1 || (($? != 130)) || exit 130
}
