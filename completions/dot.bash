# Completions for dot in bash. Load them with: eval "$(dot completions bash)"
_dotledger() {
  local line=${COMP_LINE:0:COMP_POINT} kind word value rest
  # bash replaces $2, the text after an open quote or a word break. It stays as it was typed, and
  # the rest is quoted here: readline leaves `$` bare in the name of a file that is not on disk.
  local typed=${2%\\} before=${line%"$2"} apostrophe="'\\''"
  COMPREPLY=()
  {
    IFS=$'\t' read -r kind word
    while IFS=$'\t' read -r value _; do
      rest=${value:${#word}}
      case $before in
        *\') rest=${rest//\'/$apostrophe} ;;
        *\") rest=$(sed 's/[\\"$`]/\\&/g' <<<"$rest") ;;
        *) [[ $rest ]] && printf -v rest %q "$rest" ;;
      esac
      COMPREPLY+=("$typed${rest/#\\~\//\~/}")
    done
  } < <("$1" completions answer -- "$line" 2>/dev/null </dev/null)

  # bash 3.2, which macOS has, lacks compopt.
  {
    [[ $kind == files ]] || compopt +o default
    [[ ${COMPREPLY[0]-} == */ ]] && compopt -o nospace
  } 2>/dev/null
  return 0
}
complete -o default -F _dotledger dot dotledger
