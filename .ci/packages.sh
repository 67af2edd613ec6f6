# shellcheck shell=bash
# Installs the Debian packages that ./dev needs.

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    die "this needs root, and there is no sudo. Run as root: $*"
  fi
}

installed_version() {
  dpkg-query -W -f '${db:Status-Status} ${Version}\n' "$1" 2>/dev/null | sed -n '1s/^installed //p' || true
}

build_packages() {
  echo g++
  sed -n '/^Build-Depends:/,/^[A-Z]/s/^ \([a-z0-9.+-]*\),$/\1/p' debian/control
}

# Installs those that are missing. A LinuxCNC that is there is never upgraded, replaced or removed.
need_packages() {
  command -v dpkg-query >/dev/null || die "./dev needs Debian. Elsewhere, install what debian/control lists and use cmake."
  local package missing=() kept
  kept=$(installed_version linuxcnc-uspace)
  for package; do
    if [[ -n $(installed_version "$package") ]]; then
      continue
    elif [[ $package != linuxcnc-uspace-dev ]]; then
      missing+=("$package")
    elif [[ -n $kept ]]; then
      missing+=("$package=$kept")
    elif command -v halcmd >/dev/null; then
      die "$(command -v halcmd) is not from the linuxcnc-uspace package, which Trammel needs. That LinuxCNC was left as it is."
    else
      missing+=("$package")
    fi
  done
  ((${#missing[@]} > 0)) || return 0
  step "Installing ${missing[*]}"
  as_root apt-get -q update >&2 || echo "dev: the package lists could not be updated; trying with the old ones" >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get -qy -o DPkg::Lock::Timeout=300 install \
    --no-install-recommends --no-remove "${missing[@]}" ${kept:+"linuxcnc-uspace=$kept"} >&2
}
