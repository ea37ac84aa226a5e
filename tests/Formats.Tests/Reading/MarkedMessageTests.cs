using SdeCluster.Formats.Reading;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Tests.Reading;

public class MarkedMessageTests
{
    [Fact]
    public void A_refusal_keeps_its_settings_through_the_names_of_its_file_and_group()
    {
        using var folder = new TemporaryFolder();
        int[] days = [1, 2, 3, 4, 5, 25, 26];
        var rows = days.Select(day => $"North Pole,2020-01-{day:00},{Math.Sin(day * day)}\n");
        var path = folder.Write(
            "long.csv",
            $"station,date,y\n{string.Concat(rows)}{string.Concat(rows).Replace("North", "South")}"
        );
        List<SkippedSeries> skipped = [];

        SeriesReader.ReadEach(path, [], new() { Group = "station" }, skipped.Add);

        Assert.StartsWith($"{path}: where station=North Pole, ", skipped[0].Error);
        Assert.Contains(Setting.IgnoreTimes.ToString(), skipped[0].Error);
        Assert.Contains(
            Setting.Group.Is("station=North Pole"),
            Message.Of(Assert.ThrowsAny<Exception>(() => SeriesReader.Read(path, new() { Group = "station" })))
        );
    }

    [Fact]
    public void No_sample_file_gets_a_message_with_a_flag_in_its_text()
    {
        List<string> messages = [];
        foreach (var path in Directory.GetFiles(DataFile.PathOf("")))
        {
            var readings = SeriesReader.ReadEach(path, [], new(), skipped =>
                messages.Add(skipped.Error.Replace(path, ""))
            );
            messages.AddRange(readings.SelectMany(reading => reading.Notes));
        }

        var parts = messages.SelectMany(message => Message.Parts(message)).ToList();
        Assert.Contains(new MessagePart(Setting: Setting.Resample.Id, Value: "auto"), parts);
        Assert.All(parts, part => Assert.DoesNotMatch("--[a-z]", part.Text ?? ""));
    }
}
