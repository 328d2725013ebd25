add_builtin(fft PkgConfig::FFTW)
add_builtin(plain)
