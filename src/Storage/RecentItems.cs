namespace SdeCluster.Storage;

/// <summary>The few items that were last asked for. Any thread may use it.</summary>
internal sealed class RecentItems<T>(int capacity)
    where T : class
{
    private readonly OrderedDictionary<string, T> _items = [];

    /// <param name="key">Names the item.</param>
    /// <param name="make">Is called under a lock, so slow work must go into a task.</param>
    public T Get(string key, Func<T> make)
    {
        lock (_items)
        {
            if (!_items.Remove(key, out var item) || item is Task { IsFaulted: true })
            {
                item = make();
            }

            _items.Add(key, item);
            if (_items.Count > capacity)
            {
                _items.RemoveAt(0);
            }

            return item;
        }
    }
}
