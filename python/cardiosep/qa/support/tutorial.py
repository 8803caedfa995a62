"""Follows the numbered steps of the first flowgraph's page with GRC's own blocks and defaults.

Arguments: the page, and how many of its sections to follow. It writes first.grc.
"""

import re
import sys
from pathlib import Path

from gnuradio import gr
from gnuradio.grc.core.platform import Platform

platform = Platform(
    name="GRC", prefs=gr.prefs(), version=gr.version(), version_parts=("3", "10", "0")
)
platform.build_library()
graph = platform.make_flow_graph()
graph.import_data(platform.parse_flow_graph(platform.config.default_flow_graph))
placed = {"Options": graph.options_block}


def place(label):
    [key] = [key for key, kind in platform.blocks.items() if getattr(kind, "label", "") == label]
    block = placed[label] = graph.new_block(key)
    block.params["id"].set_value(f"{key}_0")
    return block


def set_in(block, name, value):
    shown = [each for each in block.params.values() if each.name.lower() == name.lower()]
    parameter = min(shown, key=lambda each: each.hide == "all")
    by_label = {label: key for key, label in parameter.options.items()}
    parameter.set_value(by_label.get(value, value))
    graph.rewrite()


def port(ports, name):
    return next(each for each in ports if each.name == name)


def follow(step):
    verb, label = re.match(r"(Place a|In|Delete) \*\*(.*?)\*\*", step).groups()
    if verb == "Delete":
        return graph.remove_element(placed.pop(label))
    block = place(label) if verb == "Place a" else placed[label]
    graph.rewrite()
    settings = re.findall(r"(?:[Ss]et|(?<=`),) (\w[\w ]*?) to `(.*?)`", step)
    assert len(settings) == step.count(" to `"), step
    for name, value in settings:
        set_in(block, name, value)
    for source, outputs, own in re.findall(r"Join ([A-Z][\w ]*)'s (`.*?`) to its `(\w+)`", step):
        for output in re.findall(r"`(\w+)`", outputs):
            graph.connect(port(placed[source].sources, output), port(block.sinks, own))
    for target, name in re.findall(r"Join it to ([\w ]*)'s `(\w+)`", step):
        graph.connect(block.sources[0], port(placed[target].sinks, name))


for section in Path(sys.argv[1]).read_text().split("\n## ")[1 : 1 + int(sys.argv[2])]:
    for step in re.findall(r"^\d\. (.*(?:\n   .*)*)", section, re.MULTILINE):
        follow(" ".join(step.split()))
graph.rewrite()
graph.validate()
assert graph.is_valid(), graph.get_error_messages()
platform.save_flow_graph("first.grc", graph)
