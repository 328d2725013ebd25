<!-- From rest, the flow grows as u = A (1 - exp(-mu k^2 t)) sin(k y) / (mu k^2). -->
<simulation format="2" name="@NAME@">
  <parameter name="n" value="64"/>

  <domain size="2 * pi, 2 * pi" cells="n, n" x="periodic" y="periodic"/>
  <fluid density="1" viscosity="0.1"/>
  <time end="1" max-step="0.01"/>

  <pipeline>
    <stage type="viscosity"/>
    <stage type="body-force"/>
    <stage type="poisson"/>
    <record/>
    <stage type="@NAME@" amplitude="1" wavenumber="2"/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="0.05"/>
  <output type="images" every="0.1"/>
</simulation>
