<!-- Without viscosity, friction alone makes the kinetic energy decay as exp(-2 r t). -->
<simulation format="2" name="friction">
  <parameter name="n" value="64"/>

  <domain size="2 * pi, 2 * pi" cells="n, n" x="periodic" y="periodic"/>
  <fluid density="1" viscosity="0" vorticity="2 * sin(x) * sin(y)"/>
  <time end="1"/>

  <pipeline>
    <stage type="poisson"/>
    <record/>
    <stage type="friction" rate="0.5"/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="0.05"/>
</simulation>
