using System.Text;
using NAudio.Wave;
using SdeCluster.Formats.Reading;
using SdeCluster.Inference;
using static SdeCluster.Formats.Tests.Reading.BinarySamples;

namespace SdeCluster.Formats.Tests.Reading;

public class FormatTests
{
    private static readonly double[] Values = [15, -225, 3000, 4];

    private static readonly Dictionary<string, (byte[] Bytes, ReadOptions Options, double Rate)> Files = new()
    {
        ["text"] = (
            "date,y\n2020-01-01,15\n2020-01-02,-225\n2020-01-03,\"3,000.0\"\n2020-01-04,4\n"u8.ToArray(),
            new(),
            1
        ),
        ["spelled dates"] = (
            "Title\nd;y\n30.01.20;15\n31.01.20;-225,0\n01.02.20;3000\n02.02.20;4\n"u8.ToArray(),
            new(),
            1
        ),
        ["spaces"] = ("1990 1 15\n1990 2 -225\n1990 3 3000\n1990 4 4\n"u8.ToArray(), new(), 12),
        ["clock"] = ("t\ty\n9:00:00\t15\n9:00:02\t-225\n9:00:04\t3000\n9:00:06\t4\n"u8.ToArray(), new(), 0.5),
        ["row"] = ("15,-225,3000,4"u8.ToArray(), new(), 1),
        ["months"] = (
            "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n2001,,,,,,,,,,,15,-225\n2002,3000,4,,,,,,,,,,\n"u8.ToArray(),
            new(),
            12
        ),
        ["gzip"] = (Gzip("15\n-225\n3000\n4\n"u8.ToArray()), new(), 1),
        ["zip"] = (Zip(("y.csv.gz", Gzip("15\n-225\n3000\n4\n"u8.ToArray()))), new(), 1),
        ["zipped workbook"] = (
            Zip(("a.csv", "1\n2"u8.ToArray()), ("b.xlsx", Excel(("One", [1, 8, 2]), ("Two", Values)))),
            new() { Sheet = "b.xlsx/two" },
            1
        ),
        ["json"] = ("[15, -225, 3e3, 4]"u8.ToArray(), new(), 1),
        ["json lines"] = (
            "{\"t\":0,\"y\":15}\n{\"t\":2,\"y\":-225}\n{\"t\":4,\"y\":\"3000\"}\n{\"y\":4,\"t\":6}\n"u8.ToArray(),
            new(),
            0.5
        ),
        ["excel"] = (Excel(("Notes", []), ("Data", Values)), new(), 1),
        ["excel sheet"] = (Excel(("One", [1, 8, 2]), ("Two", Values)), new() { Sheet = "two" }, 1),
        ["wav stereo"] = (
            Wave(new(8000, 16, 2), Values.SelectMany(value => BitConverter.GetBytes((int)value << 16))),
            new() { Column = "2" },
            8000
        ),
        ["wav 24"] = (
            Wave(
                new WaveFormatExtensible(100, 24, 1),
                Values.SelectMany(value => BitConverter.GetBytes((int)value)[..3])
            ),
            new(),
            100
        ),
        ["wav float"] = (
            Wave(
                WaveFormat.CreateIeeeFloatWaveFormat(50, 1),
                Values.SelectMany(value => BitConverter.GetBytes((float)value))
            ),
            new(),
            50
        ),
        ["npy"] = (Numpy("<f8", "4,", Values.SelectMany(BitConverter.GetBytes)), new(), 1),
        ["npy big-endian"] = (
            Numpy(">i2", "1, 4", Values.SelectMany(value => Enumerable.Reverse(BitConverter.GetBytes((short)value)))),
            new(),
            1
        ),
        ["npy with times"] = (
            Numpy(
                "<f8",
                "4, 2",
                new[] { 0, 0.1, 0.2, 0.3 }.Concat(Values).SelectMany(BitConverter.GetBytes),
                columnMajor: true
            ),
            new(),
            10
        ),
    };

    public static TheoryData<string> Names => [.. Files.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_format_gives_the_same_numbers(string name)
    {
        var series = SeriesReader.Read(name, Files[name].Bytes, Files[name].Options).Series;
        Assert.Equal(Values, series.Values);
        Assert.Equal(Files[name].Rate, series.Rate, 9);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Mangled_files_give_a_series_or_a_message(string name)
    {
        var (random, marks) = (new Random(2), "\n\n\",,;\t #-./:019eT"u8.ToArray());
        for (var trial = 0; trial < 500; trial++)
        {
            List<byte> bytes = [.. Files[name].Bytes];
            for (var edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
            {
                var at = random.Next(bytes.Count);
                Action[] changes =
                [
                    () => bytes.RemoveAt(at),
                    () => bytes.Insert(at, marks[random.Next(marks.Length)]),
                    () => bytes[at] = marks[random.Next(marks.Length)],
                    () => bytes[at] = (byte)random.Next(256),
                ];
                changes[random.Next(changes.Length)]();
            }

            byte[] mangled = [.. trial % 10 == 0 ? bytes.Take(random.Next(bytes.Count)) : bytes];
            var error = Record.Exception(() =>
                Assert.All(SeriesReader.Read(name, mangled, Files[name].Options).Series.Values, value =>
                    Assert.False(double.IsInfinity(value))
                )
            );
            Assert.True(error is null or InvalidInputException, $"{Encoding.Latin1.GetString(mangled)}\n{error}");
        }
    }

    [Fact]
    public void A_choice_of_sheets_is_listed() =>
        Assert.Contains("--sheet from 1 (\"One\"), 2 (\"Two\")", Refusal(Files["excel sheet"].Bytes));

    [Fact]
    public void An_oversized_archive_is_refused_in_little_memory()
    {
        var packed = Gzip(new byte[1 << 20], repeats: (Limits.MostBytes >> 20) + 1);
        var allocated = Allocations.Of(() => Assert.Contains("larger than the limit of 256 MB", Refusal(packed)));
        Assert.InRange(allocated, 0, 1 << 20);
    }

    private static string Refusal(byte[] bytes) =>
        Assert.Throws<InvalidInputException>(() => SeriesReader.Read("file", bytes, new())).Shown();
}
