using SdeCluster.Formats.Reading;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Sampling;

/// <summary>Gives a series the other columns of its file as known causes. Each was read from its own first value to its last.</summary>
internal static class Regressors
{
    /// <exception cref="InvalidInputException">One is the series itself, or does not lie on its grid.</exception>
    public static SeriesReading Attach(SeriesReading reading, List<SeriesReading> causes)
    {
        if (causes.Count == 0)
        {
            return reading;
        }

        var series = reading.Series;
        Regressor Aligned(SeriesReading cause)
        {
            SettingsRules.Require(
                cause.ColumnNumber != reading.ColumnNumber,
                $"{cause.Column} is both the series and a {Setting.Regressor}. Choose the series with {Setting.Column}."
            );
            var start =
                series.Times is null || cause.Series.Times is null
                    ? cause.Leading - reading.Leading
                    : ChannelAlignment.StartOf(cause.Series, series);
            SettingsRules.Require(
                start is not null && Math.Abs((cause.Series.Rate / series.Rate) - 1) < 1e-3,
                $"The regressor {cause.Column} was not sampled at the same times as {reading.Column}. Give it a value in every row."
            );
            var values = cause.Series.Values;
            return new Regressor(
                cause.Column,
                [
                    .. Enumerable
                        .Range(-start!.Value, series.Values.Count)
                        .Select(t => t >= 0 && t < values.Count ? values[t] : double.NaN),
                ]
            );
        }

        var regressors = causes.ConvertAll(Aligned);
        var lost = series
            .Values.Where((value, t) => !double.IsNaN(value) && regressors.Exists(one => double.IsNaN(one.Values[t])))
            .Count();
        string[] notes =
            lost > 0
                ? [$"A regressor is missing beside {Wording.Count(lost, "value")}, which so count as missing too."]
                : [];
        return reading with { Series = series with { Regressors = regressors }, Notes = [.. reading.Notes, .. notes] };
    }
}
