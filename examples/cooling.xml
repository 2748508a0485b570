<?xml version="1.0"?>
<opsa-mef>
  <define-fault-tree name="cooling">
    <define-gate name="no-cooling">
      <label>The tank is dry, or two of the three trains are lost</label>
      <or>
        <basic-event name="tank"/>
        <atleast min="2"><gate name="train-A"/><gate name="train-B"/><event name="pump-C"/></atleast>
      </or>
    </define-gate>
    <define-gate name="train-A"><or><event name="pump-A"/><gate name="no-power"/></or></define-gate>
    <define-gate name="train-B"><or><event name="pump-B"/><gate name="no-power"/></or></define-gate>
    <define-gate name="no-power"><and><event name="grid"/><event name="diesel"/></and></define-gate>
  </define-fault-tree>
  <model-data>
    <define-parameter name="pump"><float value="0.02"/></define-parameter>
    <define-basic-event name="pump-A"><parameter name="pump"/></define-basic-event>
    <define-basic-event name="pump-B"><parameter name="pump"/></define-basic-event>
    <define-basic-event name="pump-C"><float value="0.05"/></define-basic-event>
    <define-basic-event name="tank"><float value="1e-4"/></define-basic-event>
    <define-basic-event name="grid"><float value="0.01"/></define-basic-event>
    <define-basic-event name="diesel"><float value="0.1"/></define-basic-event>
  </model-data>
</opsa-mef>
