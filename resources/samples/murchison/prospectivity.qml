<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<!-- Written by Lodemap, which replaces it at the next export. -->
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="7.070331542458064e-10" classificationMax="0.023851510137319565">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="7.070331542458064e-10" maximumValue="0.023851510137319565">
          <item value="7.070331542458064e-10" color="#000004" alpha="255" label="7.07e-10"/>
          <item value="0.00008041144610615447" color="#320a5e" alpha="255" label="8.04e-5"/>
          <item value="0.0004240649868734181" color="#781c6d" alpha="255" label="0.000424"/>
          <item value="0.0008453890332020819" color="#bc3754" alpha="255" label="0.000845"/>
          <item value="0.012144490145146847" color="#ed6925" alpha="255" label="0.0121"/>
          <item value="0.02210768684744835" color="#fbb61a" alpha="255" label="0.0221"/>
          <item value="0.023851510137319565" color="#fcffa4" alpha="255" label="0.0239"/>
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
