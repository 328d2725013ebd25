<?xml version="1.0" encoding="UTF-8"?>
<!-- One wavelength of a sperm's tail swims along the middle of a slit full of water. A wave of bending runs to the
     right, so it swims to the left. The units are SI. -->
<simulation format="2" name="tail">
  <parameter name="n" value="64"/>
  <parameter name="wavelength" value="32e-6"/>
  <parameter name="gap" value="16e-6"/>
  <parameter name="b" value="0.8e-6"/> <!-- the amplitude with no load -->
  <parameter name="f" value="30"/>
  <parameter name="k" value="2 * pi / wavelength"/>
  <parameter name="arc" value="1 + (k * b)^2 / 4"/> <!-- the tail's length over the wavelength -->

  <domain origin="0, -gap / 2" size="wavelength, gap" cells="n" x="periodic" y="wall"/>
  <fluid density="1000" viscosity="1e-3"/>
  <time end="3 / f"/>

  <rod name="tail" path="u * wavelength, b * sin(2 * pi * u)" endless="true" bending-stiffness="5e-15"
       curvature="-b * k^2 * sin(k * s / arc - 2 * pi * f * t)"/>

  <pipeline base="standard"/>

  <output type="series" every="0.025 / f"/>
  <output type="images" every="0.1 / f"/>
</simulation>
