<?xml version="1.0" encoding="UTF-8"?>
<!-- Poiseuille's flow of mean speed `steady` in a channel, plus Womersley's pulsating flow of amplitude `pulse`, whose
     layers on the walls are 1 / a thick. The inflow is the exact solution, which the rest must then take up. -->
<simulation format="2" name="channel">
  <parameter name="n" value="32"/>
  <parameter name="steady" value="1"/>
  <parameter name="pulse" value="1"/>
  <parameter name="viscosity" value="0.1"/>
  <parameter name="a" value="sqrt(pi / viscosity)"/>
  <parameter name="C" value="cosh(a / 2) * cos(a / 2)"/>
  <parameter name="S" value="sinh(a / 2) * sin(a / 2)"/>
  <parameter name="D" value="C^2 + S^2"/>

  <domain origin="0, -0.5" size="2, 1" cells="2 * n" x="inflow, outflow" y="wall">
    <inflow side="left"
            velocity="1.5 * steady * (1 - 4 * y^2)
                      + pulse * sin(2 * pi * t) * (1 - (C * cosh(a * y) * cos(a * y) + S * sinh(a * y) * sin(a * y)) / D)
                      + pulse * cos(2 * pi * t) * (S * cosh(a * y) * cos(a * y) - C * sinh(a * y) * sin(a * y)) / D, 0"/>
  </domain>
  <fluid density="1" viscosity="viscosity"/>
  <time end="4"/>

  <pipeline base="standard"/>

  <output type="series" every="0.025"/>
  <output type="frames" every="0.25"/>
</simulation>
