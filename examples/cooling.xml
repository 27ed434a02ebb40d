<?xml version="1.0"?>
<!-- A fault tree: cooling is lost if two of three pumps stop, or if the valve sticks. -->
<opsa-mef>
  <define-fault-tree name="cooling">
    <define-gate name="no_cooling">
      <or>
        <gate name="too_few_pumps"/>
        <basic-event name="valve"/>
      </or>
    </define-gate>
    <define-gate name="too_few_pumps">
      <atleast min="2">
        <or><basic-event name="pump1"/><basic-event name="mains"/></or>
        <or><basic-event name="pump2"/><basic-event name="mains"/></or>
        <basic-event name="pump3"/>
      </atleast>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-parameter name="pump"><float value="0.02"/></define-parameter>
    <define-basic-event name="pump1"><parameter name="pump"/></define-basic-event>
    <define-basic-event name="pump2"><parameter name="pump"/></define-basic-event>
    <define-basic-event name="pump3"><parameter name="pump"/></define-basic-event>
    <define-basic-event name="mains"><float value="1e-3"/></define-basic-event>
    <define-basic-event name="valve"><float value="1e-4"/></define-basic-event>
  </model-data>
</opsa-mef>
