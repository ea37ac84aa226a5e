using System.Globalization;
using Sylvan.Data.Csv;
using static SdeCluster.Inference.Sweeps.SettingsRules;

namespace SdeCluster.Formats.Studies;

/// <summary>A series of a benchmark.</summary>
/// <param name="Name">As the list has it.</param>
/// <param name="Path">Its file.</param>
/// <param name="Changes">The last sample before each known change, in order.</param>
internal sealed record LabelledSeries(string Name, string Path, int[] Changes);

/// <summary>Reads a table of known change points, with the columns name and changes, and finds each name's file.</summary>
internal static class ChangeList
{
    public const string UsualName = "changes.tsv";

    public static List<LabelledSeries> Read(string path, string folder)
    {
        Require(Directory.Exists(folder), $"There is no folder {folder}. Give the one that holds the series.");
        Require(
            File.Exists(path),
            $"There is no file {path}. Put a table with the columns name and changes there, or name one with --truth."
        );
        var text = File.ReadAllText(path);
        var options = new CsvDataReaderOptions
        {
            Delimiter = text.TakeWhile(c => c != '\n').Contains('\t') ? '\t' : ',',
            HasHeaders = false,
            CsvStyle = CsvStyle.Lax,
            MaxBufferSize = Math.Max(1 << 20, 2 * text.Length),
        };
        var rows = new List<string[]>();
        using var reader = CsvDataReader.Create(new StringReader(text), options);
        while (reader.Read())
        {
            rows.Add([.. Enumerable.Range(0, reader.RowFieldCount).Select(i => reader.GetString(i).Trim())]);
        }

        rows.RemoveAll(row => row.All(cell => cell == ""));
        var header = rows.FirstOrDefault([]);
        var name = Array.FindIndex(header, cell => cell.Equals("name", StringComparison.OrdinalIgnoreCase));
        var changes = Array.FindIndex(header, cell => cell.Equals("changes", StringComparison.OrdinalIgnoreCase));
        Require(
            name >= 0 && changes >= 0 && rows.Count > 1,
            $"{path} needs a header with the columns name and changes, and a row for each series."
        );

        var files = Directory.GetFiles(folder).Where(file => Path.GetFullPath(file) != Path.GetFullPath(path)).ToList();
        var series = new List<LabelledSeries>();
        foreach (var row in rows.Skip(1))
        {
            var own = row.ElementAtOrDefault(name) ?? "";
            Require(
                row.Length <= header.Length,
                $"The row for {own} in {path} has more cells than the header. Put its changes in quotes, or part them with spaces."
            );
            series.Add(
                new LabelledSeries(own, FileOf(own, files, folder), Changes(own, row.ElementAtOrDefault(changes) ?? ""))
            );
        }

        return series;
    }

    // The name may have its extension or not, and the file may be compressed.
    private static string FileOf(string name, List<string> files, string folder)
    {
        bool IsCalled(string file) =>
            Path.GetFileName(file) == name
            || Path.GetFileNameWithoutExtension(file) == name
            || (Path.GetExtension(file) == ".gz" && IsCalled(file[..^3]));

        var found = files.Where(IsCalled).ToList();
        Require(found.Count > 0, $"{folder} has no file called {name}. Add it, or take its row out of the table.");
        Require(
            found.Count == 1,
            $"{folder} has several files called {name}. Give the name with its extension in the table."
        );
        return found[0];
    }

    private static int[] Changes(string name, string cell)
    {
        var changes = new SortedSet<int>();
        foreach (var word in cell.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries))
        {
            var isSample =
                int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out var sample) && sample > 0;
            Require(
                isSample,
                $"The changes of {name} include '{word}'. Give the last sample before each change, counted from 1."
            );
            changes.Add(sample);
        }

        return [.. changes];
    }
}
