#!/usr/bin/env bash
# Installs the libraries, and builds and runs the examples and the tests against them, outside the checkout.
set -euo pipefail
source=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
"${MAKE:-make}" --silent -C "$source" install PREFIX="$scratch/prefix"
cd "$scratch"
cp -r "$source/examples" "$source/tests" .
strict='-Wall -Wextra -Werror -pedantic'

echo "by pkg-config"
export PKG_CONFIG_PATH=$scratch/prefix/lib/pkgconfig
flags="$(pkg-config --cflags --libs bwreorder) -Wl,-rpath,$scratch/prefix/lib"
module=$(pkg-config --variable=fortran_source bwreorder)
cc -std=c99 $strict tests/check.c $flags -lm -o check_c
gfortran -std=f2018 -fcheck=all $strict "$module" tests/check.f90 $flags -o check_fortran
cc -std=c99 $strict tests/solver.c $flags -lm -o check_solver
./check_c
./check_solver
./check_fortran
readelf --dynamic check_c | grep -F '[libbwreorder_c.so.0]' >/dev/null

# Each of the header's constants has the same value in Fortran.
constants=$(grep -o 'BWREORDER_[A-Z_]*' prefix/include/bwreorder.h | grep -vx BWREORDER_H | sort -u)
cat >constants.c <<END
#include <bwreorder.h>
#include <stdio.h>
int main(void) { $(printf 'printf("%%d\\n", %s);' $constants) }
END
cat >constants.f90 <<END
use bwreorder
implicit none
$(printf "print '(i0)', %s\n" $constants)
end
END
cc constants.c $flags -o constants_c
gfortran "$module" constants.f90 $flags -o constants_fortran
./constants_c >expected
./constants_fortran | diff expected -

echo "by CMake, after the installed tree has moved"
mv prefix moved
cmake -S examples -B build -DCMAKE_PREFIX_PATH="$scratch/moved" \
  -DCMAKE_C_FLAGS="-std=c99 $strict" -DCMAKE_Fortran_FLAGS="-std=f2018 -fcheck=all -Wall -Wextra -pedantic" >/dev/null
cmake --build build >/dev/null
build/ring
build/ring_static
build/rod
build/solve

echo "by a static library that is exported, where lib is a symbolic link"
mkdir elsewhere
mv moved/lib elsewhere/lib64
ln -s "$scratch/elsewhere/lib64" moved/lib
prefixes="-DCMAKE_PREFIX_PATH=$scratch/moved;$scratch/solver"
cmake -S tests/exported -B exported "$prefixes" -DCMAKE_INSTALL_PREFIX="$scratch/solver" >/dev/null
cmake --build exported --target install >/dev/null
cmake -S tests/exported/user -B user "$prefixes" >/dev/null
cmake --build user >/dev/null
user/user
