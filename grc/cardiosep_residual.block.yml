id: cardiosep_residual
label: Residual
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.residual(parts=${parts})

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/residual.h>']
  declarations: cardiosep::residual::sptr ${id};
  make: this->${id} = cardiosep::residual::make(${parts});
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']

parameters:
- id: parts
  label: Parts
  dtype: int
  default: '1'

inputs:
- label: mixture
  domain: stream
  dtype: float
- label: part
  domain: stream
  dtype: float
  multiplicity: ${ parts }

outputs:
- label: rest
  domain: stream
  dtype: float
- label: part
  domain: stream
  dtype: float
  optional: true
  multiplicity: ${ parts }

asserts:
- ${ 1 <= parts <= 8 }

documentation: |-
  What is left of a mixture without its known parts. Unlike Subtract, it waits for a part
  however late that comes.

  Parameters
  Parts: the number of known parts. From 1 to 8.

  Ports
  mixture: the whole.
  part: in, a known part; out, the same, cut or padded to the mixture's length.
  rest: the mixture less the parts.

file_format: 1
