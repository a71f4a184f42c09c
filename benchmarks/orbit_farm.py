"""One run of ORBIT's fixed-bottom example: 50 turbines of 6 MW on monopiles.

The figures are those of NREL's example_fixed_project.yaml, which its wheel does not hold. The one
argument is ORBIT's example weather. This needs only orbit-nrel.
"""

import sys

import pandas as pd
from ORBIT import ProjectManager

VESSELS = {
    "array_cable_install_vessel": "cable_lay_vessel",
    "export_cable_install_vessel": "cable_lay_vessel",
    "export_cable_bury_vessel": "cable_lay_vessel",
    "oss_install_vessel": "heavy_lift_vessel",
    "spi_vessel": "scour_protection_vessel",
    "wtiv": "wtiv",
}
DESIGNS = ("Monopile", "ScourProtection", "ArraySystem", "ExportSystem", "OffshoreSubstation")
STARTS = {
    "ArrayCable": 0,
    "ExportCable": 2000,
    "Monopile": ("ScourProtectionInstallation", 0.5),
    "OffshoreSubstation": 0,
    "ScourProtection": 0,
    "Turbine": ("MonopileInstallation", 0.1),
}
SPACING = {"row_spacing": 7, "turbine_spacing": 7, "substation_distance": 1}
FARM = {
    **{role: f"example_{vessel}" for role, vessel in VESSELS.items()},
    "design_phases": [f"{name}Design" for name in DESIGNS],
    "install_phases": {f"{name}Installation": start for name, start in STARTS.items()},
    "turbine": "SWT_6MW_154m_110m",
    "plant": {"layout": "grid", "num_turbines": 50, **SPACING},
    "site": {"depth": 22.5, "distance": 124, "distance_to_landfall": 35, "mean_windspeed": 9},
    "OffshoreSubstationInstallation": {"feeder": "example_heavy_feeder", "num_feeders": 1},
    "array_system_design": {"cables": ["XLPE_630mm_33kV", "XLPE_400mm_33kV"]},
    "export_system_design": {
        "cables": "XLPE_500mm_132kV",
        "percent_added_length": 0.0,
        "landfall": {"interconnection_distance": 3},
    },
    "scour_protection_design": {"cost_per_tonne": 40, "scour_protection_depth": 1},
}

if __name__ == "__main__":
    weather = pd.read_csv(sys.argv[1], index_col=0, parse_dates=True, date_format="%m/%d/%y %H:%M")
    project = ProjectManager(FARM, weather=weather)
    project.run()
    print(project.installation_time)
