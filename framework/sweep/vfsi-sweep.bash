# shellcheck shell=bash
# Completion for vfsi-sweep. The options come from its --help.
_vfsi_sweep() {
  local word=$2 previous=$3
  compopt -o filenames 2>/dev/null
  case $previous in
    --vary | --set | --jobs | --threads | --case) COMPREPLY=() ;;
    --output | --plugin-path) mapfile -t COMPREPLY < <(compgen -d -- "$word") ;;
    --table) mapfile -t COMPREPLY < <(compgen -f -- "$word") ;;
    *)
      if [[ $word == -* ]]; then
        mapfile -t COMPREPLY < <(compgen -W "$("$1" --help | grep -oE '^  --[a-z-]+')" -- "$word")
      else
        mapfile -t COMPREPLY < <(compgen -o plusdirs -f -X '!*.xml' -- "$word")
      fi
      ;;
  esac
}
complete -F _vfsi_sweep vfsi-sweep
