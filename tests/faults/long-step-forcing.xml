<!-- A force drives a shear flow against exact diffusion. -->
<simulation format="1" name="driven-shear">
  <domain size="1, 1" cells="32" x="periodic" y="periodic"/>
  <fluid density="1" viscosity="1"/>
  <time end="2"/>
  <probe name="p" at="0.5, 0.25"/>
  <pipeline>
    <stage type="poisson"/>
    <record/>
    <stage type="forcing" force="0.01 * 4 * pi^2 * sin(2 * pi * y), 0"/>
    <stage type="body-force"/>
    <stage type="spectral-diffusion"/>
    <stage type="remeshing"/>
  </pipeline>
  <output type="series" every="0.1"/>
</simulation>
