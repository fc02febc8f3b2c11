# Bash completion for clmhost. Commands, options, plugins and keys come from the program itself.

_clmhost_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$@")
}

# Folders, and the files with that ending here and in the folders that follow.
_clmhost_files() {
    local typed=$1 ending=$2 folder
    compopt -o filenames 2>/dev/null
    _clmhost_offer -d -- "$typed"
    _clmhost_offer -f -X "!*$ending" -- "$typed"
    for folder in "${@:3}"; do
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(
            cd "$folder" 2>/dev/null || exit
            compgen -G "$typed*$ending"
            compgen -G "$typed*/*$ending"
        )
    done
}

# SECTION.KEY= for each key. Loading a plugin runs its code, so only the installed ones are asked.
_clmhost_keys() {
    local program=$1 plugin='' i
    for ((i = 1; i < COMP_CWORD; i++)); do
        [[ ${COMP_WORDS[i - 1]} == --plugin ]] && plugin=${COMP_WORDS[i]}
    done
    (env -C / "$program" describe --plugin "${plugin##*/}" || "$program" describe) 2>/dev/null |
        awk '/^\[[a-z]+\]$/ { section = substr($1, 2, length($1) - 2) }
             section && /^  [a-z]/ { print section "." $1 "=" }'
}

_clmhost() {
    local program typed=$2 previous=$3 command=() folders
    program=$(type -P "${1/#\~/$HOME}") && program=$(readlink -f "$program") || return
    [[ $COMP_CWORD -gt 1 && ${COMP_WORDS[1]} != -* ]] && command=("${COMP_WORDS[1]}")
    COMPREPLY=()
    case $previous in
    --plugin)
        _clmhost_files "$typed" .so
        _clmhost_offer -f -X "!*.py" -- "$typed"
        _clmhost_offer -W "$("$program" describe | awk '$1 ~ /\.so$/ { print $1 }')" -- "$typed"
        ;;
    --conf)
        IFS=: read -ra folders <<<"${CLM_CONF_PATH-}"
        _clmhost_files "$typed" .ini "${folders[@]}" "${program%/*}"/{,../share/clmhost/}conf
        ;;
    --language) _clmhost_offer -W "c fortran python" -- "$typed" ;;
    --state)
        [[ ${command[*]} == serve ]] ||
            _clmhost_offer -W "queued running done failed cancelled" -- "$typed"
        ;;
    --set)
        compopt -o nospace 2>/dev/null
        _clmhost_offer -W "$(_clmhost_keys "$program")" -- "$typed"
        ;;
    *)
        if [[ $typed == -* ]]; then
            _clmhost_offer -W "--help $("$program" "${command[@]}" --help 2>/dev/null |
                sed '/^Other commands/,$d' | grep -oE -- '--[a-z][a-z-]*')" -- "$typed"
        elif [[ $COMP_CWORD == 1 || $previous == help ]]; then
            _clmhost_offer -W "$("$program" --help |
                awk '$1 == "clmhost" && $2 ~ /^[a-z]+$/ { print $2 }')" -- "$typed"
        fi
        ;;
    esac
    return 0
}

complete -o default -F _clmhost clmhost
