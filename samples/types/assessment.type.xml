<?xml version="1.0" encoding="utf-8"?>
<!-- A fictional type, for samples/assessment.json. -->
<odoo>
  <record id="needs_assessment" model="spp.credential.type">
    <field name="code">NeedsAssessmentCredential</field>
    <field name="name">Needs assessment</field>
    <field name="display_description">The outcome of a home visit (évaluation à domicile).</field>
    <field name="source_model">spp.event.data</field>
    <field name="validity_days" eval="90"/>
    <field name="eligible_when">.state == "completed" and .event_type == "vulnerability_assessment"</field>
    <field name="checks" eval="[{'condition': '.score &lt;= 1', 'message': 'The score is above 1.'}]"/>
    <field name="claim_mapping_jq"><![CDATA[
      {
        reference: .name,
        status: .state,
        assessedOn: (.event_date | strftime("%Y-%m-%d")),
        priority: (if .score < 0.7 then "routine" else "urgent" end),
        household: { head: .partner_id.name, area: .partner_id.area_id.name }
      }
    ]]></field>
    <field name="always_disclosed_claims">reference, status, assessedOn</field>
    <field name="selectively_disclosable_claims">priority, household.head, household.area</field>
  </record>
</odoo>
