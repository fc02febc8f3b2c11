#!/bin/bash
# Makes the source archive in dist/, and from that archive alone the .deb. Run by ./dev package.
set -euo pipefail
umask 022
cd "$(dirname "$0")/.."

version=$(sed -n "s/^  version: '\(.*\)',$/\1/p" meson.build)
name=clmhost-$version
dist=$PWD/dist
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/$name/debian/clmhost

# The files that git tracks, as they are now; in an unpacked archive, all but what builds leave.
list_sources() {
    if [[ -e .git ]]; then
        git ls-files -z
    else
        find . \( -path './build*' -o -path ./dist -o -name __pycache__ -o -name '.*_cache' \) \
            -prune -o ! -type d -printf '%P\0'
    fi
}

make_archive() {
    list_sources | LC_ALL=C sort -z | tar --create --gzip --file "$dist/$name.tar.gz" \
        --transform "s,^,$name/,S" --owner 0 --group 0 --numeric-owner --mode u+w,go=rX \
        --mtime "@$SOURCE_DATE_EPOCH" --null --files-from -
}

install_from_archive() {
    tar --extract --file "$dist/$name.tar.gz" --directory "$work"
    cd "$work/$name"
    meson setup build --prefix /usr --strip -Dtests=disabled -Dmpi=enabled \
        -Dpython=enabled -Dpython.platlibdir=lib/python3/dist-packages -Dpkgconfig.relocatable=false
    meson install -C build --destdir "$root" --quiet
}

# What Debian's policy asks for beyond Meson's layout.
follow_policy() {
    local doc=$root/usr/share/doc/clmhost
    mkdir "$root/DEBIAN"
    cp packaging/control debian/
    printf 'clmhost (%s) unstable; urgency=medium\n\n  * Version %s.\n\n -- %s  %s\n' \
        "$version" "$version" "$(sed -n 's/^Maintainer: //p' debian/control)" \
        "$(date -uR -d "@$SOURCE_DATE_EPOCH")" >debian/changelog
    cp debian/changelog packaging/copyright "$doc"
    cp /usr/share/doc/libjs-chart.js/copyright "$doc/copyright.chart.js"
    rm "$doc/LICENSE"
    gzip -9n "$doc/changelog" "$root"/usr/share/man/man1/*
    find "$root" -type f \( -name '*.so' -o -name '*.so.*' \) -exec chmod -x {} +
    echo "libclm 0 clmhost (>= $version)" >"$root/DEBIAN/shlibs"
    echo 'activate-noawait ldconfig' >"$root/DEBIAN/triggers"
    printf '#!/bin/sh\nset -e\npy3compile -p clmhost\n' >"$root/DEBIAN/postinst"
    printf '#!/bin/sh\nset -e\npy3clean -p clmhost\n' >"$root/DEBIAN/prerm"
    chmod +x "$root"/DEBIAN/{postinst,prerm}
    (cd "$root" && find usr -type f -print0 | LC_ALL=C sort -z | xargs -0 md5sum >DEBIAN/md5sums)
}

# The MPI module is loaded only under mpirun, so its libraries are only suggested.
make_deb() {
    local binaries embedded
    mapfile -t binaries < <(find "$root" -type f \( -name '*.so*' -o -executable \) \
        ! -name mpi.so ! -path '*/DEBIAN/*')
    dpkg-shlibdeps "${binaries[@]}" -dSuggests "$(find "$root" -name mpi.so)"
    embedded=$(dpkg-query -W -f '${source:Package} (= ${source:Version})' libjs-chart.js)
    dpkg-gencontrol -P"$root" -Vembedded="$embedded"
    dpkg-deb --root-owner-group --build "$root" "$dist"
}

if [[ -z ${SOURCE_DATE_EPOCH-} ]]; then
    SOURCE_DATE_EPOCH=$(git log -1 --format=%ct 2>/dev/null || stat -c %Y meson.build)
fi
export SOURCE_DATE_EPOCH
mkdir -p "$dist"
{
    make_archive
    install_from_archive
    follow_policy
    make_deb
} >&2
ls "$dist/$name.tar.gz" "$dist/clmhost_${version}_"*.deb
