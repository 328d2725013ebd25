<!-- The boundary layers of two walls are thinner than a cell. -->
<simulation format="1">
  <domain size="1, 1" cells="96" x="periodic" y="wall"/>
  <fluid density="1" viscosity="4e-6" vorticity="2 * sin(2 * pi * x) * (sin(2 * pi * y) + 0.5 * sin(4 * pi * y))"/>
  <time end="25"/>
  <pipeline>
    <stage type="poisson"/>
    <record/>
    <stage type="stress"/>
    <stage type="remeshing"/>
  </pipeline>
  <output type="series" every="0.25"/>
</simulation>
