// The two error counters. In bus-off, REC counts the recessive sequences of the recovery.
`default_nettype none

module canfd_fault_confinement (
  input  wire logic       clk_i,
  input  wire logic       rst_ni,
  input  wire logic       snoop_i,
  input  wire logic       sample_i,      // the inputs below count at a sample only
  input  wire logic       tec_add8_i,
  input  wire logic       tec_drop_i,
  input  wire logic       rec_add1_i,
  input  wire logic       rec_add8_i,    // wins over rec_add1_i
  input  wire logic       rec_drop_i,
  input  wire logic       sequence_i,    // a recovery has seen 11 more recessive bits
  output logic      [7:0] tec_o,
  output logic      [7:0] rec_o,
  output logic            passive_o,
  output logic            bus_off_o,     // this sample takes TEC past 255
  output logic            recovered_o    // this sample ends the 128th sequence
);

  logic [8:0] rec_sum;

  assign rec_sum     = 9'(rec_o) + (rec_add8_i ? 9'd8 : 9'd1);
  assign passive_o   = tec_o[7] || rec_o[7];
  assign bus_off_o   = tec_add8_i && tec_o[7:3] == 5'd31;
  assign recovered_o = sequence_i && rec_o[6:0] == 7'd127;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      tec_o <= '0;
      rec_o <= '0;
    end else if (sample_i && !snoop_i) begin
      if (bus_off_o) tec_o <= '0;
      else if (tec_add8_i) tec_o <= tec_o + 8'd8;
      else if (tec_drop_i && tec_o != '0) tec_o <= tec_o - 1'b1;

      if (bus_off_o || recovered_o) rec_o <= '0;
      else if (rec_add1_i || rec_add8_i || sequence_i) rec_o <= rec_sum[8] ? 8'd255 : rec_sum[7:0];
      else if (rec_drop_i && rec_o != '0) rec_o <= rec_o[7] ? 8'd127 : rec_o - 1'b1;
    end
  end

endmodule

`default_nettype wire
