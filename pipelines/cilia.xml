<?xml version="1.0" encoding="UTF-8"?>
<!-- A carpet of cilia, 10 micrometres tall, beats in water with a wave that passes over ten of them, and so pumps it
     along. Each curls up on its way back. The units are SI. -->
<simulation format="2" name="cilia">
  <parameter name="count" value="100"/> <!-- a multiple of 10 -->
  <parameter name="tall" value="12"/> <!-- cells -->
  <parameter name="L" value="10e-6"/>
  <parameter name="f" value="20"/>

  <domain size="count * L / 2, 2.5 * L" cells="count * tall / 2" x="periodic" y="wall, slip-wall"/>
  <fluid density="1000" viscosity="1e-3" inertia="false"/>
  <time end="3 / f"/>

  <repeat count="count">
    <rod name="cilium{i}" from="(i + 0.5) * L / 2, 0" to="(i + 0.5) * L / 2, L" start="clamped" bending-stiffness="1e-14"
         curvature="tanh(2 * f * t) / L * (2.4 * (1 - s / L)^2 * sin(2 * pi * (f * t + i / 10))
                                          + 1.5 * s / L * (1 - cos(2 * pi * (f * t + i / 10))))"/>
  </repeat>
  <probe name="above" at="0, 2.25 * L"/>

  <pipeline base="standard"/>

  <output type="series" every="0.05 / f"/>
  <output type="frames" every="1 / f"/>
  <output type="images" every="0.1 / f"/>
</simulation>
