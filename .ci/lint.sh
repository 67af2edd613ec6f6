# shellcheck shell=bash
# The static checks of ./dev.

lint_folders=(realtime hal_components userspace tests configs sim_configs .ci)

source_files() {
  find "${lint_folders[@]}" -type f "$@" | sort
}

scripts_for() {
  local file
  source_files | while read -r file; do
    sed -n -E "1{/^#(!| shellcheck shell=).*$1/F};q" "$file"
  done
}

# Each folder is read as one translation unit, so that the heavy headers are parsed once for it.
tidy() {
  configure build/lint -DTRAMMEL_TESTS=ON -DTRAMMEL_WERROR=OFF -DCMAKE_UNITY_BUILD_BATCH_SIZE=0
  sed -i 's/ -fno-gnu-unique//' build/lint/compile_commands.json # GCC's own, which clang rejects
  local unit units=()
  while read -r unit; do
    if grep -qF -f <(printf '%s\n' "${lint_folders[@]/#/$PWD/}") <(echo "$unit") "$unit"; then
      units+=("$unit")
    fi
  done < <(sed -n 's/^ *"file": "\(.*\)",\{0,1\}$/\1/p' build/lint/compile_commands.json | sort -u)
  ((${#units[@]} > 0)) || die "no C++ sources in ${lint_folders[*]}"
  printf '%s\0' "${units[@]}" | xargs -0 -n 1 -P "$(job_count)" clang-tidy -p build/lint --quiet \
    --config-file=.clang-tidy --extra-arg=-w --extra-arg=-fno-caret-diagnostics
}

lint() {
  (($# == 0)) || lint_folders=("$@")
  step "Checking format, scripts and Python"
  source_files \( -name '*.h' -o -name '*.cpp' \) | xargs clang-format --dry-run --Werror
  { echo dev && scripts_for 'sh'; } | xargs shellcheck -x
  { source_files -name '*.py' && scripts_for python; } | sort -u | sed '/^tests\//d' |
    xargs -r /usr/bin/mypy --strict --ignore-missing-imports --scripts-are-modules --cache-dir build/mypy
  step "Running clang-tidy"
  tidy
}
