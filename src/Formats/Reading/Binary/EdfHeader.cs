using System.Text;
using System.Text.RegularExpressions;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>The fixed-width text that an EDF or BDF file starts with: 256 bytes for the file, and 256 for each signal.</summary>
internal sealed partial class EdfHeader(byte[] bytes)
{
    private const int Block = 256;

    public bool IsBdf => bytes[0] == 0xFF;

    public int SampleSize => IsBdf ? 3 : 2;

    public int Size => Block * (Signals + 1);

    /// <summary>The date and the clock, as dd.mm.yy and hh.mm.ss.</summary>
    public string Start => $"{Text(168, 8)} {Text(176, 8)}";

    public bool IsDiscontinuous => Text(192, 5) is "EDF+D" or "BDF+D";

    /// <summary>The number of records, which is -1 if the recorder was not stopped properly.</summary>
    public double Records => Number(236, 8);

    public double RecordSeconds => Number(244, 8);

    public int Signals => Number(252, 4) is >= 1 and var count ? (int)count : 0;

    /// <summary>A text file may start with a 0 and spaces too, so the start date or the header's size must be there.</summary>
    public static bool Matches(byte[] bytes)
    {
        if (bytes is [0xFF, ..] && bytes.AsSpan(1).StartsWith("BIOSEMI"u8))
        {
            return true;
        }

        if (
            bytes.Length < Block
            || !bytes.AsSpan().StartsWith("0       "u8)
            || bytes.AsSpan(0, Block).Contains((byte)'\n')
        )
        {
            return false;
        }

        var header = new EdfHeader(bytes);
        return StartTime().IsMatch(header.Text(168, 16))
            || (header.Signals > 0 && header.Number(184, 8) == header.Size);
    }

    public string Label(int signal) => Text(Field(0, 16, signal), 16);

    public bool IsAnnotation(int signal) => Label(signal) is "EDF Annotations" or "BDF Annotations";

    public string Unit(int signal) => Text(Field(96, 8, signal), 8);

    public (double Least, double Most) PhysicalRange(int signal) =>
        (Number(Field(104, 8, signal), 8), Number(Field(112, 8, signal), 8));

    public (double Least, double Most) DigitalRange(int signal) =>
        (Number(Field(120, 8, signal), 8), Number(Field(128, 8, signal), 8));

    /// <summary>Kemp's floating point stores N for ±Least·exp(Growth·|N|), and says so where the filters are listed.</summary>
    public (string Unit, double Least, double Growth)? Logarithmic(int signal) =>
        Logarithm().Match(Text(Field(136, 80, signal), 80)) is { Success: true, Groups: var parts }
            ? (parts[1].Value.Trim(), Tables.Cell.Number(parts[2].Value), Tables.Cell.Number(parts[3].Value))
            : null;

    public int SamplesPerRecord(int signal) =>
        Number(Field(216, 8, signal), 8) is >= 0 and <= int.MaxValue and var count
            ? (int)count
            : throw new InvalidDataException("its header lacks a signal's number of samples");

    /// <summary>Each field is listed for all signals before the next, so those before it take their widths for each.</summary>
    private int Field(int widthsBefore, int width, int signal) => Block + (widthsBefore * Signals) + (width * signal);

    private string Text(int start, int width) =>
        start + width <= bytes.Length
            ? Encoding.Latin1.GetString(bytes, start, width).Trim(' ', '\0')
            : throw new InvalidDataException("its header is cut short");

    private double Number(int start, int width) => Tables.Cell.Number(Text(start, width).Replace(',', '.'));

    [GeneratedRegex(@"sign\*LN\[sign\*\((.*?)\)/\((.*?)\)\]/\((.*?)\)")]
    private static partial Regex Logarithm();

    [GeneratedRegex(@"^([0-9]{2}[.:][0-9]{2}[.:][0-9]{2}){2}$")]
    private static partial Regex StartTime();
}
