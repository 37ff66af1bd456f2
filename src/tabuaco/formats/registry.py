"""The formats that are known: how each is recognised, and how it is read or why it is not."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from tabuaco.errors import TabuacoError
from tabuaco.formats.dialect import EDGE_COSTS, Dialect
from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import located
from tabuaco.formats.given_prizes import add_given_prizes
from tabuaco.formats.graphs import (
    dimacs,
    edge_dicts,
    gexf,
    gml,
    graphml,
    json_graph,
    lgl,
    matrix_market,
    metis,
    nodelink,
    orlib,
    pajek,
    sif,
    stp,
)
from tabuaco.formats.graphs.attributes import add_marked_nests, find_prizes
from tabuaco.formats.tables import edges
from tabuaco.formats.tables.long_cells import allowing_long_cells
from tabuaco.formats.tables.prizes import add_table
from tabuaco.formats.text import Text, decoded, unpacked
from tabuaco.kernels.garbage import without_collection


class Format(NamedTuple):
    """A format of file.

    Attributes
    ----------
    sign : str, bytes or function
        A pattern for the start of the text, a pattern for a binary file's bytes, or a test.
    read : function, optional
        The reader. It returns None if it finds that the sign misled.
    advice : str
        What the user can do, if the format has no reader.
    """

    name: str
    sign: str | bytes | Callable[[Text], bool]
    read: Callable[[Text], Draft | None] | None = None
    advice: str = "convert it to an edge table, STP or GraphML"

    def fits(self, text: Text) -> bool:
        """Tell whether a text bears this format's sign. No text bears that of a binary format."""
        if isinstance(self.sign, str):
            return bool(re.match(self.sign, text.head, re.MULTILINE))
        return callable(self.sign) and self.sign(text)

    def refusal(self, path: Path) -> TabuacoError:
        return TabuacoError(f"{path} is {self.name}, which is not read; {self.advice}")


_AS_CSV = "save the table as CSV"
_UNPACK = "unpack it, and name one of its files"
_FROM_LINES = (
    "export its lines as a CSV table of source, target and length, as QGIS and ogr2ogr can"
)
_FROM_OSM = "make a graph of it with OSMnx, and save that as GraphML"
_FROM_RASTER = "list each pair of neighbouring cells in a table of source, target and cost"
_FROM_PYTHON = "load it in Python, and pass it to Puzzle.from_networkx, from_frames or from_arrays"

# The first format that fits is taken, and a file that fits none is an edge table.
FORMATS = (
    Format("a binary tar archive", rb"(?s)(?=.{0,256}\0).{257}ustar", advice=_UNPACK),
    Format(
        "a binary 7z, RAR or Zstandard archive", rb"7z\xbc|Rar!\x1a|\(\xb5/\xfd", advice=_UNPACK
    ),
    Format("a binary workbook or archive", rb"PK\x03\x04|\xd0\xcf\x11\xe0", advice=_AS_CSV),
    Format("a binary Parquet or Arrow table", rb"PAR1\x15|ARROW1\0", advice=_AS_CSV),
    Format("a binary GeoPackage or SQLite database", rb"SQLite format 3\0", advice=_AS_CSV),
    Format("a binary file of R or MATLAB", rb"(RDX\d\n)?X\n\0|MATLAB \d\.\d MAT", advice=_AS_CSV),
    Format("a binary NumPy array or pickle", rb"\x93NUMPY|\x80[\2-\5]", advice=_FROM_PYTHON),
    Format("a binary HDF5 or NetCDF file", rb"\x89HDF|CDF[\1\2\5]", advice=_FROM_PYTHON),
    Format("a binary graph-tool file", rb"\xe2\x9b\xbe gt"),
    Format("a binary shapefile", rb"\0\0\x27\n\0{4}", advice=_FROM_LINES),
    Format("binary OpenStreetMap PBF", rb"(?s).{6}OSMHeader\x18", advice=_FROM_OSM),
    Format("a binary TIFF or GeoTIFF raster", rb"II[*+]\0|MM\0[*+]", advice=_FROM_RASTER),
    Format(
        "a binary PNG, JPEG or GIF raster", rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", advice=_FROM_RASTER
    ),
    Format("a Netpbm raster", rb"P[1-6]\r?\n(#.*\n)*+\d+\s+\d+\s", advice=_FROM_RASTER),
    Format(
        "an ASCII grid, or raster",
        r"(?i)\s*(ncols\s+\d+\s+nrows|nrows\s+\d+\s+ncols|north:.*\s+south:)",
        advice=_FROM_RASTER,
    ),
    Format("WKT geometry", r"(?i)\s*(MULTI)?LINESTRING ?[ZM]* ?\(.*\)$", advice=_FROM_LINES),
    Format("in the Graphviz DOT format", r"\s*(strict\s+)?(di)?graph\s*(\"[^\"\n]*\"|\w+)?\s*\{"),
    Format("in the XGMML format", r"(?s)\s*<.*?<graph\b[^>]*XGMML"),
    Format("in the TSPLIB format", r"(?s)(?=.*^DIMENSION\s*:)(?=.*^(EDGE_WEIGHT_TYPE|TYPE)\s*:)"),
    Format("in the LEDA format", r"(\s|#.*\n)*+LEDA\.GRAPH"),
    Format("in the UCINET DL format", r"(?i)\s*dl[\s,]+n\s*="),
    Format("in the GDF format", r"(?i)\s*nodedef>"),
    Format("in the Tulip format", r"\s*\(tlp\b"),
    Format("in the graph6 format", r">>(di)?(graph|sparse)6<<"),
    Format("in the DIMACS flow format", r"(\s|c\b.*\n)*+p\s+(max|min|asn)\s+\d+\s+\d+"),
    Format("in the LGL format", lgl.fits, advice="igraph can save it as NCOL or GraphML"),
    Format("in the METIS format", metis.fits),
    Format("STP", stp.fits, stp.read),
    Format("node/link", nodelink.fits, nodelink.read),
    Format("Matrix Market", matrix_market.SIGN, matrix_market.read),
    Format("DIMACS", dimacs.SIGN, dimacs.read),
    Format("GraphML", graphml.SIGN, graphml.read),
    Format("GEXF", gexf.SIGN, gexf.read),
    Format("OpenStreetMap XML", r"(?s)\s*(?=<).*?<osm\b", advice=_FROM_OSM),
    Format("KML or GPX", r"(?s)\s*(?=<).*?<(kml|gpx)\b", advice=_FROM_LINES),
    Format("Geography Markup Language", r"(?s)\s*<.*?opengis\.net/gml", advice=_FROM_LINES),
    Format("SBML, KGML or BioPAX", r"(?s)\s*(?=<).*?<(sbml|pathway|rdf:RDF)\b"),
    Format("XML that is neither GraphML nor GEXF", r"\s*<(\?xml|!DOCTYPE|html|\w+ xmlns)"),
    Format("GML", gml.SIGN, gml.read),
    Format("Pajek", pajek.SIGN, pajek.read),
    Format("JSON", json_graph.SIGN, json_graph.read),
    Format("TopoJSON", r'(?s)\s*\{.*?"type"\s*:\s*"Topology"', advice=_FROM_LINES),
    Format("OpenStreetMap JSON", r'(?s)\s*\{.*?"osm3s"', advice=_FROM_OSM),
    Format("Esri JSON", r'(?s)\s*\{.*?"esriGeometry', advice=_FROM_LINES),
    Format("GeoJSON", r'(?s)\s*[\[{].*?"(Feature(Collection)?|coordinates)"', advice=_FROM_LINES),
    Format("JSON that is no node-link graph (with nodes, and edges or links)", json_graph.SIGN),
    Format("networkx's edge list", edge_dicts.fits, edge_dicts.read),
    Format("an edge list after two counts", edges.has_counts, edges.read_counted),
    Format("OR-Library", orlib.fits, orlib.read),
    Format("SIF", sif.fits, sif.read),
)


@without_collection()
@allowing_long_cells()
def read_draft(path: Path, prizes: object, dialect: Dialect) -> Draft:
    """Read a graph file. Its own prizes count, unless `prizes` is a table's Path or an object."""
    text = read_text(path, dialect)
    with located(str(path)):
        draft = _read_graph(text)
    draft.directed = dialect.keeps_directions
    if dialect.costs:
        draft.set_all_costs(EDGE_COSTS[dialect.costs])
    draft.notices.extend(text.notices)
    add_marked_nests(draft)
    if isinstance(prizes, Path):
        add_table(draft, _read_table(prizes, dialect))
    elif prizes is not None:
        add_given_prizes(draft, prizes, bool(dialect.skip_absent))
    elif draft.node_attributes:
        with located(str(path)):
            find_prizes(draft, dialect)
    return draft.complete()


def read_text(path: Path, dialect: Dialect) -> Text:
    """Unpack and decode a file. Refuse a known binary format by its name."""
    data = unpacked(path)
    for known in FORMATS:
        if isinstance(known.sign, bytes) and re.match(known.sign, data):
            raise known.refusal(path)
    return decoded(path, data, dialect)


def _read_table(path: Path, dialect: Dialect) -> Text:
    """Read the text of a prize table. Refuse a known format of another kind by its name."""
    text = read_text(path, dialect)
    for known in FORMATS:
        if isinstance(known.sign, str) and known.fits(text) and known.read is not json_graph.read:
            raise TabuacoError(f"{path} is {known.name}; give a table of node and prize, as CSV")
    return text


def _read_graph(text: Text) -> Draft:
    """Read a graph in the first format that fits, or else as an edge table."""
    for known in FORMATS:
        if known.fits(text):
            if known.read is None:
                raise known.refusal(text.path)
            draft = known.read(text)
            if draft is not None:
                return draft
    return edges.read(text)
