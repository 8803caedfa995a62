id: cardiosep_udp_multicast_source
label: UDP Multicast Source
category: '[Cardiosep]'
flags: [python, throttle, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.udp_multicast_source(group=${group}, port=${port}, interface=${interface}, format='${format}',
    sample_rate=${sample_rate}, sender=${sender}, reorder_s=${reorder_s}, max_gap_s=${max_gap_s},
    s32_gain=${s32_gain}, duration_s=${duration_s}, batch_s=${batch_s}, channels=${channels}, output='${output}')
  callbacks:
  - cardiosep.set_or_log(self.${id}.set_s32_gain, ${s32_gain})

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/udp_multicast_source.h>', '#include <gnuradio/cardiosep/parameter.h>']
  declarations: cardiosep::udp_multicast_source::sptr ${id};
  make: |-
    <%
    import json
    cpp_text = lambda text: text if str(text).isidentifier() else json.dumps(text(), ensure_ascii=False)
    %>\
    this->${id} = cardiosep::udp_multicast_source::make(${cpp_text(group)}, ${port}, ${cpp_text(interface)}, "${format}", ${str(sample_rate).replace('/', '*1.0/')}, ${cpp_text(sender)}, ${str(reorder_s).replace('/', '*1.0/')}, ${str(max_gap_s).replace('/', '*1.0/')}, ${str(s32_gain).replace('/', '*1.0/')}, ${str(duration_s).replace('/', '*1.0/')}, ${str(batch_s).replace('/', '*1.0/')}, ${channels}, "${output}");
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']
  callbacks:
  - cardiosep::set_or_log([&] { this->${id}->set_s32_gain(${str(s32_gain).replace('/', '*1.0/')});
    })

parameters:
- id: group
  label: Group
  dtype: string
  default: 239.255.42.1
- id: port
  label: Port
  dtype: int
  default: '5004'
- id: interface
  label: Interface
  dtype: string
  default: ''
  hide: part
- id: format
  label: Format
  dtype: enum
  default: rtp
  options: [rtp, s16le, s32le, f32le, l16, l24, pcmu, pcma]
  option_labels: [RTP, Bare s16le, Bare s32le, Bare f32le, RTP L16, RTP L24, RTP µ-law, RTP A-law]
- id: sample_rate
  label: Sample rate
  dtype: real
  default: '8000'
- id: sender
  label: Only sender
  dtype: string
  default: ''
  hide: part
- id: reorder_s
  label: Reorder delay (s)
  dtype: real
  default: '0.5'
  hide: ${ 'all' if format.endswith('le') else 'part' }
- id: max_gap_s
  label: Longest gap (s)
  dtype: real
  default: '60'
  hide: part
- id: s32_gain
  label: Gain
  dtype: real
  default: '1'
  hide: ${ 'none' if format == 's32le' else 'all' }
- id: duration_s
  label: Duration (s)
  dtype: real
  default: '0'
  hide: part
- id: batch_s
  label: Batch (s)
  dtype: real
  default: '0'
  hide: part
- id: channels
  label: Channels
  dtype: int
  default: '1'
  hide: ${ 'all' if format == 'rtp' else 'part' }
- id: output
  label: Output
  dtype: enum
  default: auto
  options: [auto, short, float]
  hide: part

outputs:
- domain: stream
  dtype: ${ 'float' if output == 'float' or (output == 'auto' and format == 'f32le') else 'short'
    }
- domain: message
  id: stats
  optional: true

asserts:
- ${ 0 <= port <= 65535 }
- ${ sample_rate == 0 or 400 <= sample_rate <= 192000 }
- ${ 0 <= reorder_s <= 2 }
- ${ 0.5 <= max_gap_s <= 3600 }
- ${ 1 <= s32_gain <= 65536 }
- ${ 0 <= duration_s <= 1000000000 }
- ${ 0 <= batch_s <= 0.5 }
- ${ 1 <= channels <= 8 }

documentation: |-
  Receives a wireless stethoscope. It follows one sender, puts its packets in order, and fills
  what is missing with silence.

  Parameters
  Group: a multicast group to join. For unicast, 0.0.0.0 or an address of this machine.
  Port: the UDP port; 0 takes any free one. From 0 to 65535.
  Interface: the name or address of the network interface; empty leaves it to the routing table.
  Format: rtp takes the encoding that the packets show. s16le, s32le and f32le are bare PCM. The
    others are RTP in that encoding only.
  Sample rate: the sender's. If the stream turns out to have another, that is logged and tagged,
    and the blocks after it stop. From 400 to 192000 Hz; 0 finds it from the stream.
  Only sender: the one address, or stethoscope's name, to accept; empty follows the first that
    sends.
  Reorder delay: how long a missing RTP packet is waited for. From 0 to 2 s.
  Longest gap: an outage is filled with silence when it ends, up to this much. Use 0.5 before an
    Audio Sink, which would play it all. From 0.5 to 3600 s.
  Gain: a saturating factor, applied before s32le is cut to 16 bits. From 1 to 65536. It can
    change while running.
  Duration: ends the stream after this much audio; 0 never does. From 0 to 1000000000 s.
  Batch: gathers audio this long before passing it on. It adds that delay, and saves processor
    time. From 0 to 0.5 s.
  Channels: in the stream, which are averaged. With the format rtp the packets say. From 1 to 8.
  Output: auto is float for f32le and short for the rest. Only float keeps all of 24 bits.

  Ports
  out: 16-bit samples or floats, tagged with rx_rate. A "lost" tag marks the start of each gap
    of silence and gives its length. A "break" tag marks a restart or a long outage, after which the
    patient may be another.
  stats: each second, a dictionary with the packet counts received, lost, late, duplicate, invalid and
    foreign, and the sender's address, name and measured sample rate.

file_format: 1
