// The least that has CAN pins: the test sets what it sends and reads what it hears.
`default_nettype none

module can_pins (
  input  wire logic dominant_i,
  input  wire logic rx_i,
  output logic      tx_o,
  output logic      heard_o
);

  assign tx_o    = !dominant_i;
  assign heard_o = rx_i;

endmodule

`default_nettype wire
