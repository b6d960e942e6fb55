# shellcheck shell=bash
# Which folders of the source include which.

# folder_includes DIRECTORY: prints "FOLDER INCLUDED_FOLDER FILE" for each include that crosses from
# one folder of DIRECTORY to another. As the compiler does, it looks beside the file first.
folder_includes() (
  local file header folder
  cd "$1" || exit
  while IFS=: read -r file header; do
    header=${header#*\"}
    [[ ! -f ${file%/*}/$header ]] || header=$(realpath --relative-to=. "${file%/*}/$header")
    folder=${file%/*}
    [[ ! -f $header || ${header%/*} == "$folder" ]] || echo "$folder ${header%/*} $file"
  done < <(grep -rIEo '^\s*#\s*include\s*"[^"]+' -- *)
)

# check_include_cycles DIRECTORY: fails if a folder includes itself by way of others, and then
# names a file for each step among the folders of the cycle.
check_include_cycles() {
  local includes loops
  includes=$(folder_includes "$1" | sort --unique --key=1,2)
  loops=$(cut -d ' ' -f 1,2 <<<"$includes" | tsort 2>&1 >/dev/null) && return
  say "These folders of $1 include one another:"
  awk 'NR == FNR { looped[$NF]; next }
       $1 in looped && $2 in looped { print "  " $3 " includes " $2 "/" }' <(echo "$loops") - <<<"$includes" >&2
  return 1
}
