# shellcheck shell=bash
# The program itself knows its commands and flags. File names are offered where it has nothing to say.
_trammel() {
  local typed=${COMP_WORDS[COMP_CWORD]} word
  COMPREPLY=()
  while read -r word; do
    if [[ -n $word && $word == "$typed"* && ($word != -* || $typed == -*) ]]; then
      COMPREPLY+=("$word")
    fi
  done < <("${COMP_WORDS[0]}" --complete "${COMP_WORDS[@]:1:COMP_CWORD-1}" 2>/dev/null)
}
complete -o default -F _trammel trammel
