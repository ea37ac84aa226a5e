using System.CommandLine;
using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Writing;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde inspect</c>: shows how a file is read, and runs nothing.</summary>
internal static class InspectCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "A file with a series, or - for standard input." };
        var (input, json) = (new InputOptions(), Options.Flag("--json", "Print JSON, a line for each series."));
        var command = new Command("inspect", "Show how a file is read.") { file }.With([.. input.All, json]);
        command.SetAction(
            (given, _) =>
            {
                var refusals = new List<SkippedSeries>();
                foreach (var reading in input.Read(given, given.GetRequiredValue(file), refusals))
                {
                    Messages.Show(Facts(reading), given.GetValue(json), _ => Describe(reading));
                }

                refusals.ForEach(refusal => Messages.Error(ToolWords.Anywhere.Put(refusal.Error)));
                return Task.FromResult(refusals.Count > 0 ? ExitCode.BadInput : ExitCode.Success);
            }
        );
        return command;
    }

    private static object Facts(SeriesReading reading)
    {
        var present = Present(reading);
        return new
        {
            Length = reading.Series.Values.Count,
            First = present[0],
            Last = present[^1],
            reading.Missing,
            reading.Series.Rate,
            reading.Column,
            reading.ColumnNumber,
            reading.Inside,
            Trimmed = reading.Missing - reading.Inside,
            reading.Series.TimeUnit,
            reading.Series.TrustedFrequency,
            FirstTime = reading.Series.Times?[0],
            LastTime = reading.Series.Times?[^1],
            Minimum = present.Min(),
            Maximum = present.Max(),
            Mean = Mean(present),
            reading.Format,
            Notes = InputNotes.Notes(reading),
        };
    }

    private static IEnumerable<string> Describe(SeriesReading reading)
    {
        var values = reading.Series.Values;
        var present = Present(reading);
        return
        [
            $"Read {reading.Description}.",
            $"  Format   {reading.Format}",
            $"  First    {string.Join(", ", values.Take(5).Select(Wording.Number))}",
            $"  Last     {string.Join(", ", values.TakeLast(5).Select(Wording.Number))}",
            $"  Range    {Wording.Number(present.Min())} to {Wording.Number(present.Max())}, mean {Wording.Number(Mean(present))}",
            $"  Missing  {reading.Inside} inside, {reading.Missing - reading.Inside} trimmed",
            .. InputNotes.Notes(reading).Select(note => $"  Note     {note}"),
        ];
    }

    private static double[] Present(SeriesReading reading) => [.. reading.Series.Values.Where(double.IsFinite)];

    private static double Mean(double[] values) => values.Sum(value => value / values.Length);
}
