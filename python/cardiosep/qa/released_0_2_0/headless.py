#!/usr/bin/env python3
"""A flowgraph with no window: print a simulated patient's heart rate each second."""

from gnuradio import cardiosep, gr

graph = gr.top_block()
patient = cardiosep.simulated_patient(heart_bpm=96, murmur=0.5, duration_s=12)
analyzer = cardiosep.analyzer(sample_rate=8000)
readings = cardiosep.message_queue()
graph.connect(patient, analyzer)
graph.msg_connect(analyzer, "rate", readings, "in")
graph.run()

for reading in readings.take():
    rate = f"{reading['bpm']:.1f} a minute" if "bpm" in reading else reading["reason"]
    print(f"{reading['time_s']:4.0f} s  {rate}")
