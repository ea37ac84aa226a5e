using System.Globalization;
using System.Text.Json.Nodes;
using SdeCluster.Inference.Results;

namespace SdeCluster.EndToEnd.Tests.Upgrades;

/// <summary>Compares what this version writes with what a release wrote. Later versions may add fields and columns.</summary>
internal static class SameValues
{
    public static void InJson(string released, string written) =>
        InJson(JsonNode.Parse(released), JsonNode.Parse(written));

    public static void InJson(JsonNode released, JsonNode written)
    {
        switch (released)
        {
            case JsonObject fields:
                foreach (var (name, value) in fields)
                {
                    Assert.True(written.AsObject().ContainsKey(name), $"{fields.GetPath()}.{name} is gone.");
                    InJson(value, written[name]);
                }

                break;
            case JsonArray items:
                Assert.Equal(items.Count, written.AsArray().Count);
                for (var i = 0; i < items.Count; i++)
                {
                    InJson(items[i], written[i]);
                }

                break;
            default:
                Assert.Equal(released?.ToJsonString(), written?.ToJsonString());
                break;
        }
    }

    /// <summary>Some columns are computed as the file is written, so their last digits depend on the processor.</summary>
    public static void InCsv(string released, string written)
    {
        var before = Rows(released);
        var after = Rows(written);
        Assert.Equal(before.Count, after.Count);
        foreach (var (column, name) in before[0].Index())
        {
            Assert.Contains(name, after[0]);
            var columnNow = Array.IndexOf(after[0], name);
            for (var row = 1; row < before.Count; row++)
            {
                InCell(before[row][column], after[row][columnNow]);
            }
        }
    }

    /// <summary>For chains that the release began and this version ended. Another processor takes them along other paths.</summary>
    /// <param name="released">The result that the release reached from the same checkpoints.</param>
    /// <param name="written">This version's.</param>
    /// <param name="finishedModel">The model that was summarised before the break, which must not change at all.</param>
    public static void WithinMonteCarloError(string released, string written, int finishedModel)
    {
        var before = JsonNode.Parse(released);
        var after = JsonNode.Parse(written);
        InJson(before["settings"], after["settings"]);
        InJson(before["missing"], after["missing"]);
        Assert.Equal(before["models"].AsArray().Count, after["models"].AsArray().Count);
        foreach (var (m, model) in before["models"].AsArray().Index())
        {
            var now = after["models"][m];
            Assert.All(["kernel", "bases", "segments", "chains"], field => InJson(model[field], now[field]));
            var error = double.Hypot((double)model["logEvidenceError"], (double)now["logEvidenceError"]);
            Assert.Equal((double)model["logEvidence"], (double)now["logEvidence"], 6 * error);
        }

        Assert.All(["logEvidence", "meanLogLikelihood", "rhat", "essBulk"], field =>
            InJson(before["models"][finishedModel][field], after["models"][finishedModel][field])
        );
        InFit(Json.Read<Fit>(before["averaged"].ToJsonString()), Json.Read<Fit>(after["averaged"].ToJsonString()));
    }

    private static void InFit(Fit before, Fit after)
    {
        Assert.Equal(before.ChangePoints.Count, after.ChangePoints.Count);
        foreach (var (cut, now) in before.ChangePoints.Zip(after.ChangePoints))
        {
            Assert.InRange(now.Index, cut.Lower, cut.Upper);
        }

        Assert.Equal(before.SegmentCountProbability, after.SegmentCountProbability, (a, b) => Math.Abs(a - b) < 0.1);

        // A 95% band is four posterior deviations wide. Between seeds, the worst point differs by up to half of one.
        var surface = before.TimeVarying;
        for (var t = 0; t < surface.Index.Count; t++)
        {
            for (var j = 0; j < surface.Frequency.Count; j++)
            {
                var deviation = (surface.Upper[t][j] - surface.Lower[t][j]) / 4;
                Assert.Equal(surface.LogPsdMean[t][j], after.TimeVarying.LogPsdMean[t][j], deviation);
            }
        }
    }

    private static void InCell(string before, string after)
    {
        if (double.TryParse(before, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number))
        {
            Assert.Equal(number, double.Parse(after, CultureInfo.InvariantCulture), 1e-9 * (1 + Math.Abs(number)));
        }
        else
        {
            Assert.Equal(before, after);
        }
    }

    private static List<string[]> Rows(string csv) =>
        [
            .. csv.ReplaceLineEndings("\n")
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Where(line => !line.StartsWith('#'))
                .Select(line => line.Split(',')),
        ];
}
