# Completions for dot in fish. Load them with: dot completions fish | source
function __dotledger_complete
    set -l program (commandline --current-process --tokenize)[1]
    set -l line (commandline --current-process --cut-at-cursor | string collect)
    set -l answer ($program completions answer -- $line 2>/dev/null </dev/null)
    if string match --quiet 'files*' -- "$answer[1]"
        # An unknown command gets fish's own completion of files.
        set -l token (commandline --current-token --cut-at-cursor)
        complete --do-complete "__dotledger_files $token"
    else
        string join \n -- $answer[2..]
    end
end

for program in dot dotledger
    complete --command $program --erase
    complete --command $program --no-files --arguments '(__dotledger_complete)'
end
