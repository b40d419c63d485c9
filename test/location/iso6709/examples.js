/*
 * The 29 examples of GOST R 72181-2025, 5.6.2 and 6.3, with their misprints corrected, and what its text says of each.
 * `gives` is all that the CRS makes certain; `tuples` are the coordinates of each component.
 */
const dms = (degrees, minutes, seconds) => degrees + minutes / 60 + seconds / 3600;
const epsg = (code) => `http://api.epsg.org/def/crs/EPSG/0/${code}/gml`;

const OTTAWA = { lat: dms(45, 25, 45.71), lon: -dms(75, 42, 5.96), datum: "WGS 84" };
const TOKYO = { lat: dms(35, 39, 29.1572), lon: dms(139, 44, 28.8869), alt: 60.74, datum: "JGD2011" };
const ROCKIES = { lat: dms(40, 26, 27), lon: -dms(105, 45, 17), alt: 3597.078, datum: "NAD83" };
const MONUMENT = { lat: dms(38, 53, 22.08257), lon: -dms(77, 2, 6.86428), alt: 149.172, datum: "NAD83(2011)" };
const ALICE_SPRINGS = [-4052052.645, 4212836.005, -2545104.721];
const STATION = "-35335.8mN -6119.2mE 2.9mH";

const example = (text, gives, ...tuples) => ({ text, gives, tuples });
const triple = ({ lat, lon, alt }) => [lat, lon, alt];

const MACHINE = [
  example("+100.5CRS1d<ISOGR:256>/", { alt: 100.5 }, [100.5]),
  example("+329.72CRS1d<http://www.opengis.net/def/crs/EPSG/0/6360>/", { alt: 100.498857 }, [329.72]),
  example(
    `+45.4293653-075.7016556CRS2d<${epsg(4326)}>/`,
    { lat: 45.4293653, lon: -75.7016556, datum: "WGS 84" },
    [45.4293653, -75.7016556],
  ),
  example(`+452545.71-0754205.96CRS2d<${epsg(4326)}>/`, OTTAWA, [OTTAWA.lat, OTTAWA.lon]),
  example("-0754205.96+452545.71CRS2d<http://www.opengis.net/def/crs/OGC/1.3/CRS84>/", OTTAWA, [
    OTTAWA.lon,
    OTTAWA.lat,
  ]),
  example(`-2265.65+3303616.80CRS2d<${epsg(2054)}>/`, {}, [-2265.65, 3303616.8]),
  example(`+50-1.5CRS2d<${epsg(4807)}>/`, {}, [50, -1.5]),
  example("+3775.51{2019-08-23T11:24:57}CRS2d<myGR:JGD2011(vertical)-Oht+Time>/", {}, [3775.51, "2019-08-23T11:24:57"]),
  example("+1107356.4843-4344857.0942+4520991.4896CRS3d<ISOGR:372>/", {}, [1107356.4843, -4344857.0942, 4520991.4896]),
  example(
    "-33.8559713+151.2062538+14.76CRS3d<ISOGR:329>/",
    { lat: -33.8559713, lon: 151.2062538, alt: 14.76, datum: "GDA2020" },
    [-33.8559713, 151.2062538, 14.76],
  ),
  example("+35.1666667+129.0833333+5.7CRS3d<myGR:Korea2000+Incheon_cmpnd_CRS>/", {}, [35.1666667, 129.0833333, 5.7]),
  example(
    "+5.7+129.0833333+35.1666667CRS3d<myGR:Incheon+Korea2000_H_Lon_Lat_cmpnd_CRS>/",
    {},
    [5.7, 129.0833333, 35.1666667],
  ),
  example(
    "+385444.67-0770348.96+43.912{2010-05-25T09:31:25-07:00}CRS4d<myGR:GD3D_NAD83+T>/",
    { time: "2010-05-25T16:31:25.000Z" },
    [385444.67, -770348.96, 43.912, "2010-05-25T09:31:25-07:00"],
  ),
  example("-3957162.094+3310203.635+3737752.405{2019-12-23T11:24:57}CRS4d<myGR:ITRF2008+Time>/", {}, [
    -3957162.094,
    3310203.635,
    3737752.405,
    "2019-12-23T11:24:57",
  ]),
  example("-4052052.645+4212836.005-2545104.721@2017.56CRS3d<ISOGR:425>/", { epoch: 2017.56 }, ALICE_SPRINGS),
  example(
    "+452355.938292-0755520.139374@2010CRS2d<myGR:NAD83(CSRS)_v7>/",
    { epoch: 2010 },
    [452355.938292, -755520.139374],
  ),
  example(
    "-4646624.918+2553843.245-3533201.936@2020.51CRS3d<myGR:ATRF2014-XYZ>/",
    { epoch: 2020.51 },
    [-4646624.918, 2553843.245, -3533201.936],
  ),
  example(
    "-85.5CRS1d<EPSG:5703>{2016-02-05T09:31:25-07:00}CRS1d<ISO:8601-1 2019>/",
    { alt: -85.5, time: "2016-02-05T16:31:25.000Z" },
    [-85.5],
    ["2016-02-05T09:31:25-07:00"],
  ),
  example(`{19850818}CRS1d<ISO:8601-1 2019>+1000.00+1500.52CRS2d<${epsg(6715)}>/`, {}, ["19850818"], [1000, 1500.52]),
  example(
    `+353929.1572+1394428.8869+60.74CRS3d<${epsg(6667)}>{H21.03.15T14:20:30}CRS1d<JIS:JISX0301 2002>/`,
    TOKYO,
    triple(TOKYO),
    ["H21.03.15T14:20:30"],
  ),
];

const HUMAN = [
  example(`40°26'27.00"N 105°45'17.00"W 3597.078mHt <NAD 1983>`, ROCKIES, triple(ROCKIES)),
  example(`40°26'27.00"N 105°45'17.00"W 3597.078mHt <EPSG:5498>`, ROCKIES, triple(ROCKIES)),
  example(
    "40°26′27.00″N 105°45′17.00″W 3597.078mHt <NAD83+NAVD88 height/EPSG:5498/NGS:LL0764>",
    ROCKIES,
    triple(ROCKIES),
  ),
  example("298412.15mE 9013860.88mN <Camacupa 1948/UTM zone 33S>", {}, [298412.15, 9013860.88]),
  example("49126.26mY(west) 3758402.15mX(south) <EPSG:2048>", {}, [49126.26, 3758402.15]),
  example(`${STATION} <JGD2011/Japan Plane Rectangular CS IX+JGD2011 (vertical) height>`, {}, [-35335.8, -6119.2, 2.9]),
  example(
    `${STATION} <JGD 2011/Japan Plane Rectangular CS IX> <JGD2011 (vertical) height>`,
    {},
    [-35335.8, -6119.2],
    [2.9],
  ),
  example("-4052052.645mX +4212836.005mY -2545104.721mZ @2017.56 <ISOGR:425>", { epoch: 2017.56 }, ALICE_SPRINGS),
  example(
    `38°53'22.08257"N 77°02'06.86428"W 149.172mh {2018-11-27T10:31-05:00} <NAD83(2011)+Time>`,
    { ...MONUMENT, time: "2018-11-27T15:31:00.000Z" },
    [...triple(MONUMENT), "2018-11-27T10:31-05:00"],
  ),
];

module.exports = { HUMAN, MACHINE, dms };
