# Sourced by bin/kindling in a checkout: builds the jars that the command line needs.
#
# Each state of the sources gets a folder of its own in .build/, named by their checksum. It appears
# whole, by a rename, and its jars never change, so a build cannot disturb a running JVM or another
# build. Maven's target/ folders are neither read nor written.

# Hadoop's jars are large, so they are fetched only for those who have a cluster, or a program
# that needs them.
hadoop_modules=${hadoop:+connectors connectors/hadoop yarn}

fingerprint() (
  cd "$home"
  inputs=(pom.xml)
  for module in core storage shuffle executor scheduler driver cluster files api spark ui examples cli \
    $hadoop_modules; do
    for input in "$module/pom.xml" "$module/src/main"; do
      [[ ! -e $input ]] || inputs+=("$input")
    done
  done
  find "${inputs[@]}" -type f -exec cksum {} + | LC_ALL=C sort | cksum | tr ' ' -
)

# Builds the sources, unless another process does so first.
build() (
  mkdir -p "$store" 2>/dev/null && [[ -w $store ]] ||
    fail "Cannot write to $store, where the jars are built. Use a checkout of your own."
  # The lock only saves work. Where there is no flock, both processes build and one result is kept.
  exec 9>"$store/lock"
  if command -v flock >/dev/null; then flock 9; fi
  name=jars-$(fingerprint)
  [[ ! -d $store/$name ]] || exit 0
  command -v mvn >/dev/null || fail "A checkout is built with Maven, and there is no mvn on the PATH."

  [[ ! -t 2 ]] || echo "kindling: building, as on first use and after each change of the sources" >&2
  work=$(mktemp -d "$store/work.XXXXXX")
  trap 'rm -rf "$work"' EXIT
  cd "$home"
  if ! mvn -B -q -Dquick -Dmaven.test.skip "-Dlauncher.folder=$work" -pl "cli${hadoop:+,yarn}" -am package \
    </dev/null >"$work/log" 2>&1 9>&-; then
    cat "$work/log" >&2
    fail "The build failed. Maven's messages are above."
  fi
  # Sources that changed meanwhile are not what the name stands for.
  [[ $name == "jars-$(fingerprint)" ]] || exit 0
  mkdir "$work/$name"
  mv "$work/kindling-cli/lib" "$work/$name/"
  mv "$work/kindling-spark/spark" "$work/$name/lib/"
  if [[ -n $hadoop ]]; then
    mkdir "$work/$name/lib/hadoop"
    for jar in "$work"/kindling-yarn/{.,dependency}/*.jar; do
      [[ -e $work/$name/lib/${jar##*/} ]] || mv "$jar" "$work/$name/lib/hadoop/"
    done
  fi
  mv "$work/$name" "$store/" 2>/dev/null || [[ -d $store/$name ]]

  # Keep the three builds that were used last, and any that was used within the hour.
  cd "$store"
  # shellcheck disable=SC2012 # These names are made above, and are plain.
  for old in $(ls -td jars-* | tail -n +4) work.*; do
    find "$old" -maxdepth 0 -mmin +60 -exec rm -rf {} +
  done
)

# Sets lib to the folder of the jars, and archives to where shared class data may be kept.
build_if_needed() {
  until archives=$store/jars-$(fingerprint) && [[ -d $archives ]]; do
    build
  done
  lib=$archives/lib
  touch "$archives" 2>/dev/null || true
}
