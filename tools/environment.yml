# All that tools/run needs, from conda-forge, for a machine where you are not root. See docs/installing.md.
name: vfsi
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake >=3.25
  - ninja
  - pkg-config
  - eigen >=3.4
  - expat
  - fftw
  - fmt
  - font-ttf-dejavu
  - freetype
  - giflib
  - hdf5
  - libboost-devel
  - libhwy
  - libpng
  - muparser
  - openmpi
  - r-dygraphs      # for the dygraphs script in it, which has no package of its own
  - spdlog >=1.11   # older builds bring a copy of fmt that clashes with the one above
  - zlib
