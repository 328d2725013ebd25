<?xml version="1.0" encoding="UTF-8"?>
<!-- A periodic array of vortices decays. Its pressure is (cos 2x + cos 2y) exp(-4 viscosity t) / 4. -->
<simulation format="2" name="taylor-green">
  <parameter name="n" value="128"/>

  <domain size="2 * pi, 2 * pi" cells="n, n" x="periodic" y="periodic"/>
  <fluid density="1" viscosity="0.05" vorticity="2 * sin(x) * sin(y)"/>
  <time end="1" max-step="0.5 * h"/>

  <pipeline>
    <stage type="spectral-diffusion"/>
    <stage type="poisson"/>
    <stage type="pressure"/>
    <record/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="0.1"/>
  <output type="frames" every="1" fields="pressure"/>
  <output type="images" every="0.1" field="pressure"/>
</simulation>
