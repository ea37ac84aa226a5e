using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Studies;

namespace SdeCluster.Benchmarks;

/// <summary>The tuned kernels at M = 70 and a prime n, beside MathNet's. The core's peak rate is measured in the same run.</summary>
public class Kernels
{
    private const int Length = 997;
    private const int Order = 71;
    private const int Frequencies = 512;
    private const int PeakRounds = 1000;

    // Floating-point operations a call, counting a multiply-add as two.
    private static readonly Dictionary<string, double> s_operations = new()
    {
        [nameof(Peak)] = 2 * 12 * PeakRounds * (Lanes.Wide ? WideLanes.Count : PortableLanes.Count),
        [nameof(CosineSum)] = 3 * Order * Frequencies,
        [nameof(CosineMoments)] = 3 * Order * Frequencies,
        [nameof(Exponential)] = 26 * Frequencies,
        [nameof(Periodogram)] = 2 * 5 * 2048 * 11,
        [nameof(Cholesky)] = Order * Order * Order / 3.0,
    };

    private readonly double[] _series = new Autoregression([0.9, -0.9, 0.9, -0.9], 0.2).Simulate(Length, new(1));
    private readonly double[] _coefficients = new double[Order];
    private readonly double[] _wave = new double[Length];
    private readonly AlignedBuffer _grid = new(Frequencies),
        _values = new(Frequencies),
        _other = new(Frequencies),
        _scratch = new(CosineSeries.ScratchLength(Order));
    private readonly Matrix<double> _matrix = Matrix<double>.Build.Dense(Order, Order, (i, j) =>
        Math.Pow(0.5, Math.Abs(i - j))
    );
    private readonly CholeskyFactor _factor = new(Order);
    private readonly Periodogram _periodogram = new(Length, 0.05);
    private readonly WhittleLikelihood _whittle;
    private readonly ExactLikelihood _exact;
    private readonly double[][] _columns;
    private readonly ExactArmaLikelihood _exactArma = new(new(Length, Order - 1));
    private readonly WhittleArmaLikelihood _whittleArma = new(new(Length, Order - 1, 0.05));
    private readonly ArmaFilter _mixed = new(Order - 1);
    private readonly ArmaFilter _long = new(Order - 1);

    public Kernels()
    {
        var workspace = new WhittleLikelihood.Workspace(Length, Order - 1, 0.05);
        (_whittle, _exact, _columns) = (
            new(workspace),
            new(new(Length, Order - 1, workspace)),
            _matrix.ToColumnArrays()
        );
        _whittle.Bind(_series);
        _exact.Bind(_series);
        _exactArma.Bind(_series);
        _whittleArma.Bind(_series);
        _mixed.SetReflections(new Orders(4, 4), [-0.5, 0.6, -0.4, 0.8, -0.3, 0.4, -0.2, 0.5]);
        _long.SetReflections(new Orders(64, 0), [.. Enumerable.Range(1, 64).Select(lag => 0.8 * Math.Cos(lag) / lag)]);
        _whittle.Guess(_coefficients);
        Enumerable
            .Range(0, Frequencies)
            .Select(j => double.CosPi((double)j / Frequencies))
            .ToArray()
            .CopyTo(_grid.Span);
    }

    public static void Run()
    {
        var job = Job
            .ShortRun.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(Perfolizer.Horology.TimeInterval.FromMilliseconds(100))
            .WithIterationCount(5);
        var summary = BenchmarkRunner.Run<Kernels>(
            ManualConfig
                .CreateEmpty()
                .AddJob(job)
                .AddDiagnoser(MemoryDiagnoser.Default)
                .WithOptions(ConfigOptions.DisableLogFile | ConfigOptions.DisableOptimizationsValidator)
        );
        var reports = summary.Reports.ToDictionary(report => report.BenchmarkCase.Descriptor.WorkloadMethod.Name);
        double Rate(string name) => s_operations[name] / reports[name].ResultStatistics.Median;

        Console.WriteLine($"Peak: {Rate(nameof(Peak)):F0} GFLOP/s");
        foreach (var (name, report) in reports.Where(entry => entry.Key != nameof(Peak)))
        {
            var share = s_operations.ContainsKey(name) ? $"{100 * Rate(name) / Rate(nameof(Peak)):F0}% of peak" : "";
            var time = $"{report.ResultStatistics.Median / 1000:F2} µs";
            var allocated = $"{report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase)} B";
            Console.WriteLine(name.PadRight(20) + time.PadLeft(12) + allocated.PadLeft(11) + share.PadLeft(14));
        }
    }

    [Benchmark]
    public double Peak() => Lanes.Wide ? MultiplyAdds<WideLanes>(_series[0]) : MultiplyAdds<PortableLanes>(_series[0]);

    [Benchmark]
    public void CosineSum() => CosineSeries.Evaluate(_coefficients, _grid, _values);

    [Benchmark]
    public void CosineMoments() => CosineSeries.Moments(_grid, _grid, _values.First(Order), _scratch);

    [Benchmark]
    public void Exponential() => Vectors.Exp(_grid, _values);

    [Benchmark]
    public double Periodogram() => _periodogram.Compute(_series, _values, _other);

    [Benchmark]
    public void MathNetFourier() => Fourier.Forward([.. _series], new double[Length], FourierOptions.NoScaling);

    [Benchmark]
    public bool Cholesky()
    {
        for (var j = 0; j < Order; j++)
        {
            _columns[j].CopyTo(_factor.Column(j));
        }

        return _factor.Factorise();
    }

    [Benchmark]
    public object MathNetCholesky() => _matrix.Cholesky();

    [Benchmark]
    public double Whittle() => _whittle.LogLikelihood(_coefficients);

    [Benchmark]
    public double Exact() => _exact.LogLikelihood(_coefficients);

    [Benchmark]
    public double WhittleArma() => _whittleArma.Score(_mixed).SumOfSquares;

    [Benchmark]
    public double ExactArma() => _exactArma.Score(_mixed).SumOfSquares;

    [Benchmark]
    public double WhittleLongAr() => _whittleArma.Score(_long).SumOfSquares;

    [Benchmark]
    public double ExactLongAr() => _exactArma.Score(_long).SumOfSquares;

    [Benchmark]
    public void Line() => Waves.Add(0.1234, 1e-9, 1e-9, 0, _wave);

    // Twelve independent chains of multiply-adds keep every arithmetic unit busy.
    private static double MultiplyAdds<T>(double seed)
        where T : struct, ILanes<T>
    {
        T x = T.All(0.999),
            y = T.All(seed);
        T a = y + x,
            b = a + x,
            c = b + x,
            d = c + x,
            e = d + x,
            f = e + x,
            g = f + x,
            h = g + x,
            i = h + x,
            j = i + x,
            k = j + x,
            l = k + x;
        for (var round = 0; round < PeakRounds; round++)
        {
            (a, b, c, d) = (
                T.MultiplyAdd(a, x, y),
                T.MultiplyAdd(b, x, y),
                T.MultiplyAdd(c, x, y),
                T.MultiplyAdd(d, x, y)
            );
            (e, f, g, h) = (
                T.MultiplyAdd(e, x, y),
                T.MultiplyAdd(f, x, y),
                T.MultiplyAdd(g, x, y),
                T.MultiplyAdd(h, x, y)
            );
            (i, j, k, l) = (
                T.MultiplyAdd(i, x, y),
                T.MultiplyAdd(j, x, y),
                T.MultiplyAdd(k, x, y),
                T.MultiplyAdd(l, x, y)
            );
        }

        return (a + b + c + d + e + f + g + h + i + j + k + l).Sum();
    }
}
