"""Runs a generated Qt flowgraph until a heart-rate output has given a few; prints the rate shown.

Arguments: the script, the block and port of that output, and optionally a recording to send.
"""

import os
import runpy
import subprocess
import sys
import time

from commands import COMMAND
from gnuradio import blocks
from PyQt5 import Qt

script, block, port, *recording = sys.argv[1:]
application = Qt.QApplication([])
window = runpy.run_path(script)[script.removesuffix(".py")]()
rates = blocks.vector_sink_f()
window.connect((getattr(window, block), int(port)), rates)
window.start()
window.show()
sender = subprocess.Popen([*COMMAND, "send", *recording]) if recording else None
deadline = time.monotonic() + 120
counters = [each for each in window.findChildren(Qt.QFrame) if hasattr(each, "getFrequency")]


def rates_in_words():
    texts = [label.text() for label in window.findChildren(Qt.QLabel)]
    return [text for text in texts if "a minute" in text]


while time.monotonic() < deadline and not (
    sum(rate > 0 for rate in rates.data()) >= 4 * 16
    and (counters[0].getFrequency() if counters else rates_in_words())
):
    application.processEvents()
    time.sleep(0.02)
shown = str(counters[0].getFrequency()) if counters else rates_in_words()[0]
if sender:
    sender.terminate()
    sender.wait()
window.stop()
window.wait()
print(shown.split()[0], flush=True)
# Freeing the window here would delete the stock sinks' widgets before the sinks, which then crash.
os._exit(0)
