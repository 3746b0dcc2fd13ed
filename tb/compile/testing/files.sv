// Uses the file system as a testbench in RTL would. +dir names the folder, and `job` what to do.
module files (
  input  logic        clk,
  input  logic [2:0]  job,
  output logic [31:0] first, second,
  output logic [71:0] wide
);
  import "DPI-C" function int abs(input int value);
  import "DPI-C" function int nowhere(input string text);

  logic [71:0] memory[4];
  string dir, line, reason;
  int fd;

  initial void'($value$plusargs("dir=%s", dir));

  always @(posedge clk) begin
    case (job)
      1: begin
        fd = $fopen({dir, "/log é.txt"}, "w");
        $fdisplay(fd, "at %0t: %h %0.2f", $time, 72'hab_0000_0000_0000_00cd, 1.5);
        $fclose(fd);
        fd = $fopen({dir, "/log é.txt"}, "a");
        $fwrite(fd, "never closed");
      end
      2: begin
        fd = $fopen({dir, "/numbers.txt"}, "r");
        void'($fgets(line, fd));
        void'($fscanf(fd, "%d", first));
        void'($fseek(fd, 17, 0));
        void'($fscanf(fd, "%h", second));
        wide = {32'(line.len()), 32'($ftell(fd)), 8'($feof(fd) != 0)};
        $fclose(fd);
      end
      3: begin
        $readmemh({dir, "/in é.hex"}, memory);
        wide = memory[2];
        memory[0] = ~memory[0];
        $writememh({dir, "/out.hex"}, memory);
      end
      4: begin
        first  = $fopen({dir, "/absent/file"}, "r");
        second = $system("exit 3");
      end
      5: first = abs(-int'(job));
      6: first = nowhere(dir);
      default: ;
    endcase
  end
endmodule
