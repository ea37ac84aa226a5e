using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Writing;

namespace SdeCluster.Formats.Tests.Reading;

public class AdviceTests
{
    [Theory]
    [InlineData("--resample auto", "--rate|--ignore-times")]
    [InlineData("--rate 5", "--resample")]
    [InlineData("--ignore-times", "--resample")]
    [InlineData("--missing-value NaN")]
    [InlineData("--time-format number")]
    [InlineData("--time-unit s")]
    [InlineData("--time-zone UTC")]
    [InlineData("--header-line 1")]
    [InlineData("--time 1")]
    [Trait("Category", "Slow")]
    public void No_sample_file_is_met_with_an_option_that_was_given_or_that_clashes(
        string given,
        string clashing = "(?!)"
    )
    {
        var options = DataFile.Options(given.Contains(' ') ? given : $"{given} true");
        List<string> messages = [];
        foreach (var file in Directory.GetFiles(DataFile.PathOf(""), "*", SearchOption.AllDirectories))
        {
            messages.AddRange(
                SeriesReader
                    .ReadEach(file, ["all"], options, skipped => messages.Add(skipped.Error))
                    .SelectMany(reading => reading.Notes)
            );
        }

        var repeats =
            $"(add|give|with|use) ({given}\\b|{given.Split(' ')[0]}[.,;] ?(?!.*--))|(add|give) ({clashing})(?!( [^ ]+)? in place of)";
        var faulty = messages
            .Select(ToolWords.Anywhere.Put)
            .Where(message => Regex.IsMatch(message, repeats, RegexOptions.IgnoreCase))
            .ToList();
        Assert.True(faulty.Count == 0, string.Join('\n', faulty.DistinctBy(message => message[^25..])));
    }
}
