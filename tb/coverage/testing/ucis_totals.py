"""Prints, as JSON, the bins that pyucis finds in a UCIS file: {kind: [[name, count], ...]}."""
import collections
import json
import sys

from ucis.cover_type_t import CoverTypeT
from ucis.scope_type_t import ScopeTypeT
from ucis.xml.xml_factory import XmlFactory

KINDS = {
    CoverTypeT.STMTBIN: "line",
    CoverTypeT.BRANCHBIN: "branch",
    CoverTypeT.TOGGLEBIN: "toggle",
    CoverTypeT.FSMBIN: "state",
    CoverTypeT.CVGBIN: "functional",
}
bins = collections.defaultdict(list)


def visit(scope):
    for item in scope.coverItems(CoverTypeT.ALL):
        data = item.getCoverData()
        kind = KINDS[data.type]
        is_arc = kind == "state" and "->" in item.getName()
        bins["arc" if is_arc else kind].append([item.getName(), data.data])
    # A covergroup repeats the bins of its instances.
    is_group = scope.getScopeType() == ScopeTypeT.COVERGROUP
    for child in scope.scopes(ScopeTypeT.COVERINSTANCE if is_group else ScopeTypeT.ALL):
        visit(child)


# Reading also validates the file against the standard's schema.
for instance in XmlFactory.read(sys.argv[1]).scopes(ScopeTypeT.INSTANCE):
    visit(instance)
print(json.dumps(bins))
