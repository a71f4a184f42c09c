"""Two hours of the same weather, laid out in the manner of each provider. The values are made up.

From 2020-01-13 00:00 UTC: Hs 1.5 and 2.5 m, Tp 8 and 10 s, wind 5 and 10 m/s at 10 m, and a
current of 0.5 and 1 m/s. 5 m/s is 9.719 kn, 18 km/h, and 6.591 m/s at 100 m (times 10 ** 0.12).
"""

from datetime import datetime

import pytest

from lmo_dsl.errors import InputError

TRUTH = {"hs": [1.5, 2.5], "tp": [8, 10], "wind": [5, 10], "current": [0.5, 1]}

FILES = {
    "ERA5 time series: hs tp wind": """
        valid_time,u100,v100,u10,v10,fg10,mwp,pp1d,shww,swh,latitude,longitude
        2020-01-13 00:00:00,9,9,-3,4,12,6,8,1,1.5,58.0,-1.5
        2020-01-13 01:00:00,9,9,6,-8,19,7,10,2,2.5,58.0,-1.5
        """,
    "Copernicus Marine subset: hs tp current": """
        time,latitude,longitude,VHM0_SW1,VHM0,VHM0_WW,VTM10,VTPK,uo,vo
        2020-01-13T00:00:00.000Z,58,-1.5,1,1.5,1.1,6,8,0.3,-0.4
        2020-01-13T01:00:00.000Z,58,-1.5,2,2.5,1.5,7,10,-0.6,0.8
        """,
    "NDBC real time: hs tp wind": """
        #YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES  VIS
        #yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa  nmi
        2020 01 13 01 00 200 10.0 14.0   2.5    10   7.0  MM 1001.0   MM
        2020 01 13 00 00 200  5.0  7.0   1.5     8   6.0  MM 1002.0   MM
        """,
    "CDIP parameters: hs tp": """
        YEAR MO DY HR MN   Hs   Tp   Dp   Depth   Ta    Pres   Wspd Wdir  Temp  Temp
              UTC           m   sec  deg    m     sec    mB     m/s deg  Air(C) Sea(C)
        2020 01 13 00 00  1.50  8.00 270          6.00                          14.1
        2020 01 13 01 00  2.50 10.00 270          7.00                          14.2
        """,
    "CDIP on ERDDAP: hs tp": """
        station_id,time,waveHs,waveTp,waveTa,waveFlagPrimary,waveFlagSecondary
        ,UTC,meter,second,second,,
        100,2020-01-13T00:00:00Z,1.5,8,6,1,3
        100,2020-01-13T01:00:00Z,2.5,10,7,1,0
        100,2020-01-13T02:00:00Z,7.5,20,7,4,2
        """,
    "Open-Meteo in local time: hs tp wind current": """
        latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation
        54.5,10.2,0.0,3600,Europe/Berlin,GMT+1

        time,wave_height (m),wave_peak_period (s),wind_speed_10m (km/h),\
ocean_current_velocity (km/h)
        2020-01-13T01:00,1.50,8.00,18.0,1.8
        2020-01-13T02:00,2.50,10.00,36.0,3.6
        """,
    "Cefas WaveNet: hs tp": """
        Time (GMT),Dominant (peak) wave period (s),Wave height (Hmax) (m),\
Significant wave height (Hm0) (m)
        2020-01-13 00:00:00,8,2.9,1.5
        2020-01-13 01:00:00,10,4.4,2.5
        """,
    "Cefas, a row for each value: hs tp": """
        Date/Time,Deployment,Parameter,Value,Unit
        13/01/2020 00:00,DOWSING/041,Hm0,1.5,m
        13/01/2020 00:00,DOWSING/041,Tpeak,8,s
        13/01/2020 00:00,DOWSING/041,Tz,5,s
        13/01/2020 01:00,DOWSING/041,Hm0,2.5,m
        13/01/2020 01:00,DOWSING/041,Tpeak,10,s
        """,
    "Channel Coastal Observatory: hs tp": """
        Date/Time (GMT)\tLatitude\tLongitude\tFlag\tHs (Hm0)(m)\tHmax (m)\tTp (s)\tTz (Tm)(s)
        13-Jan-2020 00:00:00\t50.71\t-1.83\t0\t1.50\t2.4\t8.0\t5.0
        13-Jan-2020 01:00:00\t50.71\t-1.83\t0\t2.50\t4.1\t10.0\t6.0
        13-Jan-2020 02:00:00\t99999\t99999\t9\t9999\t9999\t9999\t9999
        """,
    "Marine Institute ERDDAP, csvp: hs tp wind": """
        station_id,time (UTC),WindSpeed (knots),Gust (knots),WaveHeight (meters),Tp (seconds)
        M2,2020-01-13T00:00:00Z,9.719,15,1.5,8
        M2,2020-01-13T01:00:00Z,19.438,25,2.5,10
        M2,2020-01-13T02:00:00Z,NaN,NaN,NaN,NaN
        """,
    "Marine Institute wave buoys: hs tp": """
        time,station_id,PeakPeriod,UpcrossPeriod,SignificantWaveHeight,Hmax
        UTC,,s,s,cm,cm
        2020-01-13T00:00:00Z,AMETS Berth A,8,5,150,260
        2020-01-13T01:00:00Z,AMETS Berth A,10,6,250,410
        """,
    "Puertos del Estado, Portus: hs tp wind": """
        Valor nulo: -9999.9
        Fecha (GMT)\tAltura Signif. del Oleaje(m)\tPeriodo de Pico(s)\tVelocidad del viento(m/s)
        2020 01 13 00\t1.5\t8\t5
        2020 01 13 01\t2.5\t10\t10
        2020 01 13 02\t-9999.9\t-9999.9\t-9999.9
        """,
    "Puertos del Estado, SIMAR: hs tp wind": """
         LONGITUD : -9.250 E
         Hm0    : Altura significante       (m)
         VelV   : Velocidad del viento      (m/s)
         DirV   : Procedencia del viento    (0=N,90=E)

          AA MM DD HH   Hm0  Tm02    Tp  DirM Hm0_V Hm0_F1  VelV  DirV
        2020 01 13 00   1.5   5.0   8.0   300   0.5    1.4   5.0   200
        2020 01 13 01   2.5   6.0  10.0   300 -99.9    2.4  10.0   210
        """,
    "NORA3: hs tp wind": """
        #NORA3_wave_sub DATA. LONGITUDE:1.3358, LATITUDE:53.3249
        time,wind_speed_100m,wind_speed_10m,wind_direction_10m,hs_sea,hs,tmp,tp,tp_swell
        2020-01-13 00:00:00,7,5,200,1,1.5,6,8,12
        2020-01-13 01:00:00,13,10,200,2,2.5,7,10,12
        """,
    "ResourceCode: hs tp wind current": """
        ,hs,fp,t02,uwnd,vwnd,ucur,vcur,phs0
        2020-01-13 00:00:00,1.5,0.125,5,3,4,0.3,0.4,1
        2020-01-13 01:00:00,2.5,0.1,6,-6,-8,0.6,-0.8,2
        """,
    "ResourceCode from R: hs tp": """
        "","time","hs","tp"
        "1",2020-01-13,1.5,8
        "2",2020-01-13 01:00:00,2.5,10
        """,
    "DHI MetOcean on demand: hs tp wind": """
        "datetime (ISO 8601) [UTC]","Sign. Wave Height (Hm0) [m]","Peak Wave Period (Tp) [s]",\
"Wind Speed at 100m (WS100) [m/s]"
        2020-01-13T00:00:00,1.5,8,6.591
        2020-01-13T01:00:00,2.5,10,13.183
        """,
    "DHI MIKE text export: hs tp current": """
        Point 1
        Time\tSign. Wave Height\tPeak Wave Period\tCurrent speed
        Unit\t100078\t1000\t0\t100079\t1400\t0\t100242\t2000\t0
        2020-01-13 00:00:00\t1.5\t8\t0.5
        2020-01-13 01:00:00\t2.5\t10\t1
        2020-01-13 02:00:00\t-1E-30\t1E-35\t1E-35
        """,
    "a consultancy's sheet: hs tp wind current": """
        Client:;Example Wind Farm Ltd;;;;;;
        Water depth:;42 m;;;;;;
        Time series of Wind/Wave, 00:00-12:00;;;;;;;
        All times in UTC+1;;;;;;;
        ;;;;;;;
        Date;Time;Wind speed (10 min, 100 m MSL);Hs swell;Total Hs;Peak period, Tp;Tz;Current speed
        dd.mm.yyyy;hh:mm;[m/s];[m];[m];[s];[s];[cm/s]
        13.01.2020;01:00;6,591;1,1;1,5;8,0;5,0;50
        13.01.2020;02:00;13,183;1,2;2,5;10,0;6,0;100
        """,
    "heights in a row of their own: hs wind": """
        Time,Wind speed,Wind speed,Hs
        ,100 m,10 m,
        UTC,kn,kn,m
        2020-01-13 00:00,13,9.719,1.5
        2020-01-13 01:00,26,19.438,2.5
        """,
    "names over two rows: hs wind": """
        ,Wind at 100 m,,Swell,,Total sea,
        Time,Speed [m/s],Direction,Hs [m],Dir,Hs [m],Dir
        2020-01-13 00:00,6.591,200,1.1,270,1.5,250
        2020-01-13 01:00,13.183,200,1.2,270,2.5,250
        """,
    "Candhis: hs tp": """
        DateHeure;H13D;HMAXD;HM0;TP;T02
        2020-01-13 00:00:00;1.4;2.5;1.5;8;5
        2020-01-13 01:00:00;2.4;4.1;2.5;10;6
        """,
    "Queensland: hs tp": """
        Date/Time (AEST) (UTC+10),Hs (m),Hmax (m),Tz (s),Tp (s)
        2020-01-13T10:00,1.5,2.5,5,8
        2020-01-13T11:00,2.5,4.1,6,10
        2020-01-13T12:00,-99.9,-99.9,-99.9,-99.9
        """,
    "Fisheries and Oceans Canada: hs tp": """
        STN_ID,DATE,Q_FLAG,LATITUDE,LONGITUDE,DEPTH,VCAR,VTPK,VCMX
        C44137,01/13/2020 00:00,1,42.26,62.0,4000,1.5,8,3
        C44137,01/13/2020 01:00,1,42.26,62.0,4000,2.5,10,4
        C44137,01/13/2020 02:00,4,42.26,62.0,4000,0.1,20,4
        """,
    "Sofar Spotter: hs tp wind": """
        Battery Voltage (V),Epoch Time,Significant Wave Height (m),Peak Period (s),Wind Speed (m/s)
        4.1,1578877200,2.5,10,10
        4.1,1578873600,1.5,8,5
        """,
    "a floating lidar: hs wind": """
        TIMESTAMP (ISO-8601) UTC;WindSpeed100m m/s;WindGust004m m/s;hm0 m;hm0a m
        2020-01-13T00:00:00Z;6.591;9;1.5;1
        2020-01-13T01:00:00Z;13.183;17;2.5;1
        """,
    "a Campbell logger: wind": """
        "TOA5","Mast","CR1000","1234","CR1000.Std.32","CPU:mast.CR1","5678","Hourly"
        "TIMESTAMP","RECORD","WS_10m_Avg","WS_10m_Max"
        "TS","RN","meters/second","meters/second"
        "","","Avg","Max"
        "2020-01-13 00:00:00",1,5,8
        "2020-01-13 01:00:00",2,10,14
        """,
    "American units: hs tp wind": """
        Date,Time,Wave Height (ft),Dominant Period (sec),Wind Speed (mph)
        1/13/2020,12:00 AM,4.921,8,11.185
        1/13/2020,1:00 AM,8.202,10,22.369
        """,
    "Oceanweather: hs tp wind": """
        CCYYMM DDHHmm LPoint  WD   WS  ETOT   TP TPSea  HS
        202001 130000   1234 200  5.0 0.141  8.0   5.0 1.5
        202001 130100   1234 200 10.0 0.391 10.0   6.0 2.5
        """,
    "Renewables.ninja: wind": """
        # Units: time in UTC, electricity in kW, wind_speed in m/s
        # {"params": {"lat": "55.5", "lon": "7.5", "height": "100"}}
        time,electricity,wind_speed
        2020-01-13 00:00,0.2,6.591
        2020-01-13 01:00,0.9,13.183
        """,
    "Meteomatics: hs wind": """
        validdate;significant_wave_height:m;wind_speed_10m:kn;wind_speed_100m:ms
        2020-01-13T00:00:00Z;1.5;9.719;8
        2020-01-13T01:00:00Z;2.5;19.438;15
        """,
    "Meteostat: wind": """
        time,temp,wdir,wspd,wpgt
        2020-01-13 00:00:00,5,200,18,30
        2020-01-13 01:00:00,5,200,36,50
        """,
    "Iowa Environmental Mesonet: wind": """
        station,valid,drct,sknt
        ACK,2020-01-13 00:00,200,9.719
        ACK,2020-01-13 01:00,200,19.438
        """,
    "Met Eireann: wind": """
        Station Height: 20 M
        date:  -  Date and Time (utc)
        wdsp:  -  Mean Wind Speed (knot)

        date,ind,wdsp,wddir
        13-jan-2020 00:00,2,9.719,200
        13-jan-2020 01:00,2,19.438,200
        """,
    "SMHI: hs": """
        Parameternamn;Beskrivning;Enhet
        Våghöjd, signifikant 30 min;;metre

        Datum Tid (UTC);Våghöjd, signifikant 30 min;Kvalitet;Mätdjup;;Tidsutsnitt:
        2020-01-13 00:00:00;1.5;G;0
        2020-01-13 01:00:00;2.5;G;0
        """,
    "a logger with units in its names: wind": """
        TIMESTAMP,WS_kph_Avg,WS_kph_Max
        2020-01-13 00:00:00,18,30
        2020-01-13 01:00:00,36,50
        """,
    "day of the year: hs": """
        Year,DOY,Hour,Hs_m
        2020,13,0,1.5
        2020,13,1,2.5
        """,
}


@pytest.mark.parametrize("provider", FILES)
def test_each_layout_gives_the_same_weather(read, hours, provider):
    weather = read(FILES[provider])
    names = provider.partition(": ")[2].split()
    assert list(weather.variables) == names
    assert weather.tables()["hourly"].time[0] == datetime(2020, 1, 13)
    for name in names:
        assert hours(weather, name) == pytest.approx(TRUTH[name], abs=0.002), name


def test_a_unit_given_by_a_code_is_refused(read):
    with pytest.raises(InputError, match="`4` of `wind_speed` is not a known unit"):
        read("time,wind_speed_unit_id,wind_speed\n2020-01-13 00:00,4,10\n")


def test_prose_above_spaced_columns_is_not_taken_for_headings(read, hours):
    text = """
        VORTEX - Computed at 3km resolution based on data
        YYYYMMDD HHMM M(m/s) D(deg) T(C) PRE(hPa) RH(%) RiNumber
        20200113 0000    5.0    200  5.0   1010.0  80.0      0.1
        20200113 0100   10.0    200  5.0   1010.0  80.0      0.1
        """
    with pytest.raises(InputError, match=r"found among `YYYYMMDD`, `HHMM`, `M\(m/s\)`"):
        read(text)
    assert hours(read(text, columns={"wind": "M"}), "wind") == TRUTH["wind"]
