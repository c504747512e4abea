#compdef dot dotledger
# Completions for dot in zsh. Load them after compinit with: eval "$(dot completions zsh)"
_dotledger() {
  local -a lines values expl
  local line="${words[1,CURRENT-1]} $QIPREFIX$PREFIX"
  lines=("${(@f)$($words[1] completions answer -- $line 2>/dev/null </dev/null)}")
  local kind=${lines[1]%%$'\t'*}
  shift lines

  case $kind in
    files)
      compset -P 1 '--*='
      _files
      ;;
    paths)
      compset -P '*/'
      values=("${(@)lines/#*\/(#b)(?*)/$match[1]}")
      _wanted files expl 'managed file' compadd -- ${values:#*/}
      _wanted files expl 'managed file' compadd -S '' -- ${(M)values:#*/}
      (( compstate[nmatches] ))
      ;;
    words)
      values=("${(@)${(@)${(@)lines//\\/\\\\}//:/\\:}/$'\t'/:}")
      _describe dot values
      ;;
  esac
}

# As a file in $fpath this is itself the completion function.
if [[ $funcstack[1] == _dot* ]]; then
  _dotledger "$@"
else
  compdef _dotledger dot dotledger
fi
