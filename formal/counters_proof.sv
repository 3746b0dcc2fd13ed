// The error counters alone, which lets the covers reach bus-off and the end of a recovery. The
// arithmetic rules are in canfd_fault_confinement.
`default_nettype none

module counters_proof (
  input wire logic clk_i
);

  // Free, unless the guide at the end drives them.
  logic rst_ni, snoop_i, sample_i;
  logic tec_add8_i, tec_drop_i, rec_add1_i, rec_add8_i, rec_drop_i, sequence_i;

  logic [7:0] tec_o, rec_o;
  logic passive_o, bus_off_o, recovered_o;

  canfd_fault_confinement dut (.*);

  (* probe = "dut" *) wire f_off_q;
  (* probe = "dut" *) wire [8:0] f_tec_q, f_rec_q;

  logic [7:0] step_q = '0, rec_q;

  wire powered = step_q != 0;

  always @(posedge clk_i) begin
    if (step_q != 255) step_q <= step_q + 1'b1;
    rec_q <= rec_o;
  end

  always_comb begin
    if (!powered) powers_up_in_reset: assume (!rst_ni);
    if (f_off_q) lemma_bus_off_clears: assert (f_tec_q == 0 && f_rec_q == 0);

    if (powered && rst_ni && sample_i && !snoop_i) begin
      rec_saturates: cover (rec_o == 255 && rec_add8_i);
      rec_returns_to_127: cover (rec_q == 255 && rec_o == 127);
      tec_falls: cover (tec_o != 0 && tec_drop_i);
      bus_off: cover (bus_off_o);
      recovery: cover (recovered_o);
    end
  end

`ifdef GUIDED
  // One way through all the covers: REC up to its limit and down, then bus-off and back.
  assign {rst_ni, sample_i, snoop_i} = {powered, 2'b10};
  assign rec_add8_i = step_q <= 33;
  assign rec_drop_i = step_q == 34;
  assign rec_add1_i = step_q == 35;
  assign tec_drop_i = step_q == 37;
  assign tec_add8_i = step_q >= 36 && step_q <= 69 && !tec_drop_i;
  assign sequence_i = f_off_q;
`endif

endmodule
