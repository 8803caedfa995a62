id: cardiosep_udp_multicast_source
label: UDP Multicast Source
category: '[Cardiosep]'
flags: [python, throttle]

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
  options: [rtp, s16le, s32le]
  option_labels: [RTP L16, Bare s16le, Bare s32le]
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: '8000'
- id: sender
  label: Only Sender
  dtype: string
  default: ''
  hide: part
- id: reorder_s
  label: Reorder Delay (s)
  dtype: real
  default: '0.5'
  hide: ${ 'part' if format == 'rtp' else 'all' }
- id: max_gap_s
  label: Longest Gap (s)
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

outputs:
- domain: stream
  dtype: short
- domain: message
  id: stats
  optional: true

asserts:
- ${ 0 <= port <= 65535 }
- ${ 1000 <= sample_rate <= 192000 }
- ${ 0 <= reorder_s <= 2 }
- ${ 0.5 <= max_gap_s <= 3600 }
- ${ 1 <= s32_gain <= 65536 }
- ${ 0 <= duration_s <= 1e9 }
- ${ 0 <= batch_s <= 0.5 }

templates:
  imports: from gnuradio import cardiosep
  make: |-
    cardiosep.udp_multicast_source(
        group=${group}, port=${port}, interface=${interface}, format='${format}',
        sample_rate=${sample_rate}, sender=${sender}, reorder_s=${reorder_s},
        max_gap_s=${max_gap_s}, s32_gain=${s32_gain}, duration_s=${duration_s},
        batch_s=${batch_s})

documentation: |-
  Receives a wireless stethoscope. It follows one sender, puts its packets in order, and fills what is missing with silence.

  Group: a multicast group to join. For unicast, 0.0.0.0 or an address of this machine.
  Port: the UDP port, 0 to 65535. 0 takes any free one.
  Interface: the name or address of the network interface. Empty leaves it to the routing table.
  Format: RTP with mono L16, as the firmware sends, or bare little-endian PCM.
  Sample Rate: the sender's, 1000 to 192000 Hz.
  Only Sender: the one address to accept. Empty follows the first that sends.
  Reorder Delay: how long a missing RTP packet is waited for, 0 to 2 s.
  Longest Gap: an outage is filled with silence when it ends, up to this much, 0.5 to 3600 s. Use 0.5 before an Audio Sink, which would play it all.
  Gain: a saturating factor, 1 to 65536, applied before s32le is cut to 16 bits.
  Duration: ends the stream after this much audio. 0 never does.
  Batch: gathers audio this long, 0 to 0.5 s, before passing it on. It adds that delay, and saves processor time.

  Output: 16-bit samples. A "lost" tag marks the start of each stretch of silence and gives its length.
  stats: each second, a dictionary with the packet counts received, lost, late, duplicate, invalid and foreign, and the sender's address and measured sample rate.

file_format: 1
