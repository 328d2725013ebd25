<?xml version="1.0" encoding="UTF-8"?>
<!-- Taylor's swimming sheet: a wave of bending runs along an endless sheet that cannot stretch, in Stokes flow. The sheet
     swims the other way, at (k b)^2 / 2 of the wave's speed. -->
<simulation format="2" name="sheet">
  <parameter name="n" value="64"/>
  <parameter name="slope" value="0.1"/> <!-- k b -->
  <parameter name="k" value="2 * pi"/>
  <parameter name="arc" value="1 + slope^2 / 4 - 3 * slope^4 / 64"/> <!-- the length of the sheet in one wave -->
  <parameter name="turn" value="slope * (1 - 3 * slope^2 / 16)"/> <!-- the greatest angle, at which that length fits -->

  <domain origin="0, -1" size="1, 2" cells="n" x="periodic" y="slip-wall"/>
  <fluid density="1" viscosity="1 / (0.01 * k)" inertia="false"/>
  <time end="3"/>

  <rod name="sheet" path="u, slope / k * sin(k * u)" endless="true" bending-stiffness="1e5"
       curvature="-turn * k / arc * sin(k * (s / arc - t))"/>
  <probe name="far" at="0.5, 0.9"/>

  <pipeline base="standard"/>

  <output type="series" every="0.05"/>
  <output type="frames" every="1"/>
</simulation>
